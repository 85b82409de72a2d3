// A small rover that surveys orchards.
package Rover {
    private import SI::*;
    private import Powertrain::*;

    part def Vehicle {
        attribute dryMass :> ISQ::mass = 42 [kg];

        part battery : Battery;
        part engine : Engine;
        part wheels : Wheel[4]; // six would climb better
        connect battery.supply to engine.feed;

        state modes {
            entry; then parked;
            state parked;
            accept Go then driving;
            state driving;
        }
    }

    item def Go;
    part scout : Vehicle;
}

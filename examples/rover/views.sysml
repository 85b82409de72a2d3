// Where each box lies is in diagrams/.
package RoverViews {
    private import StandardViewDefinitions::*;

    view structure : GeneralView {
        expose Rover::Vehicle;
        expose Rover::Vehicle::battery;
        expose Rover::Vehicle::engine;
        expose Rover::Vehicle::wheels;
        expose Powertrain::Battery;
        expose Powertrain::Engine;
        expose Powertrain::Wheel;
    }

    view power : InterconnectionView {
        expose Rover::Vehicle::battery;
        expose Rover::Vehicle::engine;
    }

    view modes : StateTransitionView {
        expose Rover::Vehicle::modes::parked;
        expose Rover::Vehicle::modes::driving;
    }
}

package Limits {
    private import SI::*;

    requirement <R1> portable {
        doc /* Two people shall be able to lift the rover. */
        subject vehicle : Rover::Vehicle;
        require constraint { vehicle.dryMass <= 50 [kg] }
    }

    satisfy portable by Rover::scout;
}

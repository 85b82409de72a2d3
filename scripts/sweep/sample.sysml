// What the sweep draws on: one element of each kind.
package Mill {
    private import ScalarValues::*;

    attribute def Grade;
    enum def Season {
        enum dry;
    }
    item def Grain;   // any cereal
    part def Wheel {
        port hub;
    }
    port def Chute;
    interface def Coupling;
    connection def Shaft;
    allocation def Duty;
    metadata def Checked;
    occurrence def Harvest;
    constraint def Bound;
    concern def Noise;
    action def Grind;
    state def Wear;
    requirement def Yield;
    use case def Bake;

    package Store;
    attribute speed = 3;
    item sack;
    port intake;
    occurrence harvest;
    constraint bound;
    concern noise;
    use case bake;
    use case sell;
    requirement fine;
    requirement quiet;

    part house {
        part hopper { port outlet; }   // on one line
        part stone {
            port inlet;
        }
        part wheel : Wheel;
        part spare : Wheel;
    }

    action work {
        action pour {
            out item grain;
        }
        then action grind {
            in item grain;
        }
        then action sift;
        decide again;
        fork split;
    }

    state running {
        state still;
        state turning;
        state jammed;
    }
}

package Pump {
    private import StandardViewDefinitions::*;

    item def Water;
    item def Start;
    item def Stop;
    port def Pipe { out item water : Water; }

    state def Modes {
        attribute primed;
        entry; then idle;
        state idle;
        accept Start if primed then running;
        state running { do action pump; }
        accept Stop do action drain then idle;
    }

    action def Prime {
        attribute dry;
        first start;
        then action measure;
        then decide;
        if dry then fill;
        else ready;
        action fill;
        then ready;
        merge ready;
        then done;
    }

    part def Station {
        port outlet : Pipe;
        part tank { port drain : Pipe; }
        part pump { port inlet : ~Pipe; port outlet : Pipe; }
        part controller;
        interface suction connect tank.drain to pump.inlet;
        connect controller to pump;
        bind pump.outlet = outlet;
    }

    part def Booster :> Station;
    part def Plant { part stations : Station[2]; }

    occurrence def Shift {
        part operator { event occurrence starts; then event occurrence stops; }
        part station : Station { event occurrence runs; then event occurrence rests; }
        message of Start from operator.starts to station.runs;
        message of Stop from operator.stops to station.rests;
    }

    package Needs {
        requirement <'N1'> delivery {
            doc /* The station shall deliver 40 litres a minute. */
            requirement <'N1.1'> priming { doc /* It shall prime itself. */ }
        }
        requirement <'N2'> noise { doc /* It shall stay below 50 dB. */ }
    }

    view states : StateTransitionView { expose Modes; }
    view steps : ActionFlowView { expose Prime; }
    view wiring : InterconnectionView { expose Station; }
    view messages : SequenceView { expose Shift; }
    view table : GridView { expose Needs::*::**; }
    view tree : BrowserView { expose Station::**; }
    view structure : GeneralView { expose Plant::**; expose Station; expose Booster; }
}

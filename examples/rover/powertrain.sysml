// What moves the rover. Figures are from the bench tests of the second prototype.
package Powertrain {
    private import ScalarValues::*;
    private import SI::*;

    port def PowerPort {
        out attribute current : Real;
    }

    part def Battery {
        doc /* Stores what the solar panel gathers by day. */
        attribute cells : Integer = 8;
        port supply : PowerPort;
    }

    // One engine drives both axles.
    part def Engine {
        attribute peakPower :> ISQ::power = 250 [W]; // for 30 s at most
        port feed : ~PowerPort;
    }

    part def Wheel {
        attribute diameter :> ISQ::length = 26 [cm];
    }
}

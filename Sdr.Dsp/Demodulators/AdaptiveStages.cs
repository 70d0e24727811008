namespace Sdr.Dsp;

/// <summary>The stages that decide for themselves when to act, and so could do harm by acting wrongly.</summary>
[Flags]
internal enum AdaptiveStages
{
    None = 0,
    FmEarlyImpulseRepair = 1 << 0,
    FmIfEdges = 1 << 1,
    FmLateImpulseRepair = 1 << 2,
    FmSpikeCanceller = 1 << 3,
    FmEqualizer = 1 << 4,
    FmSlipRemover = 1 << 5,
    FmNoiseReducer = 1 << 6,
    AmImpulseCanceller = 1 << 16,
    AmDetectorChooser = 1 << 17,
    AmNeighbourCanceller = 1 << 18,
    AmCoChannelCanceller = 1 << 19,
    AmEqualizer = 1 << 20,
    AmPhaser = 1 << 21,
    AmCombiner = 1 << 22,
    AmHissReducer = 1 << 23,
    AmTrebleGate = 1 << 24,
    AmLeveller = 1 << 25,
}

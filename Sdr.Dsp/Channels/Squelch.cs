using Sdr.Dsp.Kernels;
using Sdr.Dsp.Levels;

namespace Sdr.Dsp.Channels;

/// <summary>
/// Decides, frame by frame, whether a channel is heard. It opens at once, stays open down to a lower threshold, and shuts only
/// after a hold. Auto goes by the signal-to-noise ratio, so it needs no quiet moment to learn from.
/// </summary>
internal sealed class Squelch
{
    private const double AutoSnrDb = 6;
    private const double HysteresisDb = 2.5;

    /// <summary>The hold outlasts a carrier's flutter or, with no carrier, the pause between words.</summary>
    private const double FlutterSeconds = 0.12, PauseSeconds = 0.7;

    /// <summary>
    /// With the carrier this far under the threshold the hold passes only noise, so it is turned down by 20 dB.
    /// </summary>
    private const double GoneDb = 5;
    private const float TailGain = 0.1f;

    private double _holdLeftSeconds;
    private float? _gain;

    /// <summary>Before the first frame, a squelch that is set counts as shut.</summary>
    public bool IsShut(TunerSettings settings) => _gain is { } gain ? gain == 0 : settings.Squelch != SquelchSetting.Off;

    /// <summary>Returns the gain for the frame that was measured.</summary>
    public Ramp Update(TunerSettings settings, in TunerStatus signal, double frameSeconds)
    {
        // A tone is slow to be missed, so on its own it would let a long burst of noise through: it brings auto with it.
        double? toneHz = settings.Mode.HasCtcss ? settings.CtcssHz : null;
        double marginDb = settings.Squelch.LevelDbfs is { } levelDbfs ? signal.LevelDbfs - levelDbfs
            : settings.Squelch.IsAuto || toneHz is not null ? (signal.SnrDb ?? 0) - AutoSnrDb
            : double.PositiveInfinity;
        bool isPresent = marginDb >= (_holdLeftSeconds > 0 ? -HysteresisDb : 0);
        double holdSeconds = settings.Mode.HasCarrier ? FlutterSeconds : PauseSeconds;
        _holdLeftSeconds = isPresent ? holdSeconds : _holdLeftSeconds - frameSeconds;

        bool hasTone = toneHz is not { } wantedHz || signal.CtcssHz == CtcssDetector.NearestToneHz(wantedHz);
        float openGain = settings.Mode.HasCarrier && marginDb < -GoneDb ? TailGain : 1;
        float gain = _holdLeftSeconds > 0 && hasTone ? openGain : 0;
        var ramp = new Ramp(_gain ?? gain, gain);
        _gain = gain;
        return ramp;
    }
}

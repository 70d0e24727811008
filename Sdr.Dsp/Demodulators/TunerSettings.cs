using Sdr.Dsp.Demodulators.Narrow;
using Sdr.Dsp.Levels;

namespace Sdr.Dsp;

/// <summary>What a tuner listens to, and how.</summary>
/// <param name="Mode">The modulation.</param>
/// <param name="OffsetHz">The station's distance from the centre of the samples.</param>
public sealed record TunerSettings(Mode Mode, double OffsetHz = 0)
{
    /// <summary>The channel's whole width; null lets the demodulator choose.</summary>
    public double? BandwidthHz { get; init; }

    /// <summary>Broadcast FM's de-emphasis time constant; 0 switches it off.</summary>
    public double DeemphasisMicroseconds { get; init; } = 50;

    /// <summary>Whether broadcast FM is kept mono.</summary>
    public bool Mono { get; init; }

    /// <summary>Whether broadcast FM's RDS is decoded.</summary>
    public bool DecodeRds { get; init; }

    /// <summary>Whether broadcast FM's audio is the multiplex, in one channel, with 75 kHz of deviation as 0.5.</summary>
    internal bool Multiplex { get; init; }

    /// <summary>Whether broadcast FM's noise is reduced. Without that, L-R is played whole whenever there is a pilot.</summary>
    internal bool FmNoiseReduction { get; init; } = true;

    internal SquelchSetting Squelch { get; init; }

    /// <summary>The CTCSS tone without which narrow FM stays silent.</summary>
    internal double? CtcssHz { get; init; }

    internal AgcPreset Agc { get; init; } = AgcPreset.Slow;

    /// <summary>Which sidebands synchronous AM hears.</summary>
    internal Sideband Sideband { get; init; }

    internal double CwPitchHz { get; init; } = 700;

    internal bool NoiseBlanker { get; init; }

    internal bool AutoNotch { get; init; }

    internal bool NoiseReduction { get; init; }

    /// <summary>Whether AM may come on several carriers, up to 8 kHz off tune, as in a 25 kHz airband channel.</summary>
    internal bool AllowsOffsetCarriers { get; init; }

    internal double? RequiredToneHz => Mode.HasCtcss ? CtcssHz : null;

    /// <summary>
    /// A tone is slow to be missed, so on its own it would let a burst of noise through: it brings auto with it.
    /// </summary>
    internal bool HasSquelch => Squelch != SquelchSetting.Off || RequiredToneHz is not null;

    /// <summary>Where a signal must lie to be heard.</summary>
    internal Passband OccupiedBand => Mode.UsualPassband(
        BandwidthHz ?? (AllowsOffsetCarriers && Mode.IsAm ? 2 * OffsetCarrierFinder.FurthestCarrierHz : null));
}

/// <summary>Off (the default value), following the noise floor, or at a fixed level.</summary>
internal readonly record struct SquelchSetting(bool IsAuto, double? LevelDbfs)
{
    public static SquelchSetting Off => default;

    public static SquelchSetting Auto => new(true, null);

    public static SquelchSetting At(double levelDbfs) => new(false, levelDbfs);
}

internal enum Sideband { Both, Upper, Lower }

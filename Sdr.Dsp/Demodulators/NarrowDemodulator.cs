using Sdr.Dsp.Kernels;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators;

/// <summary>
/// What the narrow modes share. They work in frames of about 20 ms, with one audio sample for each channel sample, and measure
/// and adapt once a frame; so their output does not depend on the caller's block sizes.
/// </summary>
internal abstract class NarrowDemodulator : IDemodulator
{
    /// <summary>The independent samples that a level is averaged over, so that noise in a very narrow filter reads steadily.</summary>
    private const double SamplesPerLevel = 40;

    private readonly IqBuffer _frame = new();
    private int _filled;
    private double _power;

    /// <param name="settings">What to hear.</param>
    /// <param name="channel">What the down-converter delivers.</param>
    /// <param name="source">Where the source's samples lie, relative to the tuned frequency.</param>
    /// <param name="snapshotLength">Sets the spectrum's resolution.</param>
    protected NarrowDemodulator(TunerSettings settings, ChannelSpec channel, Passband source, int snapshotLength)
    {
        AudioRateHz = channel.RateHz;
        FrameLength = 64 * (int)Math.Ceiling(channel.RateHz / 50 / 64);

        // A source's own filter darkens its edges, which must not be taken for the noise floor.
        double edgeHz = source.WidthHz / 10, halfHz = channel.HalfWidthHz;
        var span = new Passband(Math.Max(-halfHz, source.LowHz + Math.Min(edgeHz, halfHz)), Math.Min(halfHz, source.HighHz - Math.Min(edgeHz, halfHz)));
        Spectrum = new(snapshotLength, channel.RateHz, span);
        if (settings.AutoNotch || settings.NoiseReduction)
            Cleaner = new(settings.AutoNotch, settings.NoiseReduction, channel.RateHz);
    }

    public double AudioRateHz { get; }

    public abstract double AudioTopHz { get; }

    public TunerStatus Status { get; protected set; } = new() { LevelDbfs = Decibels(0) };

    protected int FrameLength { get; }

    protected ChannelSpectrum Spectrum { get; }

    /// <summary>Null while the notch and the noise reduction are both off.</summary>
    protected SpectralCleaner? Cleaner { get; }

    /// <summary>The r.m.s. amplitude of the noise in the passband.</summary>
    protected float NoiseLevel => (float)Math.Sqrt(Spectrum.NoisePowerIn(Status.Passband));

    public int MaxOutput(int inputCount) => inputCount + FrameLength;

    public int Process(IqSpan channel, Span<float> left, Span<float> right)
    {
        IqSpan frame = _frame.First(FrameLength);
        int written = 0;
        while (channel.Length > 0)
        {
            int count = Math.Min(channel.Length, FrameLength - _filled);
            channel[..count].CopyTo(frame[_filled..]);
            channel = channel[count..];
            _filled = (_filled + count) % FrameLength;
            if (_filled > 0)
                break;
            Spectrum.Add(frame);
            Demodulate(frame, left.Slice(written, FrameLength));
            written += FrameLength;
        }
        return written;
    }

    protected static double Decibels(double powerRatio) => 10 * Math.Log10(Math.Max(powerRatio, 1e-20));

    protected static double SnrDb(double signalPower, double noisePower) => Math.Clamp(Decibels(signalPower / noisePower), -10, 120);

    /// <summary>Turns one frame, which it may change, into audio.</summary>
    protected abstract void Demodulate(IqSpan frame, Span<float> audio);

    /// <summary>Sets the status from a filtered frame.</summary>
    protected void Measure(IqSpan filtered, Passband passband)
    {
        double share = Math.Min(1, passband.WidthHz * FrameLength / AudioRateHz / SamplesPerLevel);
        _power += share * (VectorMath.MeanPower(filtered) + 1e-30 - _power);
        double noise = Spectrum.NoisePowerIn(passband);
        Status = new() { LevelDbfs = Decibels(_power), SnrDb = SnrDb(_power - noise, noise), Passband = passband };
    }
}

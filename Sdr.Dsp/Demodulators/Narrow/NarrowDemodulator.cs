using Sdr.Dsp.Correction;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Kernels;
using Sdr.Dsp.Levels;
using Sdr.Dsp.Mixing;

namespace Sdr.Dsp.Demodulators.Narrow;

/// <summary>
/// What the narrow modes share. They take frames of about 20 ms, and measure and adapt once a frame.
/// </summary>
internal abstract class NarrowDemodulator : IDemodulator
{
    /// <summary>
    /// The independent samples that a level is averaged over, so that noise in a very narrow filter reads steadily.
    /// </summary>
    private const double SamplesPerLevel = 40;

    /// <summary>
    /// The AGC's threshold as a multiple of the noise amplitude. With no carrier to hold the gain down in a pause, it must keep
    /// the noise well under speech: at -38 dBFS.
    /// </summary>
    private const float ThresholdOverNoise = 28;

    /// <summary>A carrier that has been under the noise for this many frames is not just fluttering.</summary>
    private const int FramesToEndCall = 4;

    private double _power;

    /// <param name="setup">The rate and the settings.</param>
    /// <param name="channel">What the down-converter delivers.</param>
    /// <param name="widestBinHz">The spectrum's resolution, as far as a frame is long enough for it.</param>
    /// <param name="boxHz">The width that the spectrum is smoothed over.</param>
    protected NarrowDemodulator(DemodulatorSetup setup, ChannelSpec channel, double widestBinHz = 70, double boxHz = 800)
    {
        SampleRateHz = setup.SampleRateHz;
        FrameLength = 4 * Simd.MaxLanes * (int)Math.Ceiling(SampleRateHz / 50 / (4 * Simd.MaxLanes));

        // The source's anti-alias filter rolls off at its edges, which must not be taken for the noise floor.
        double halfHz = channel.HalfWidthHz, edgeHz = Math.Min(setup.Source.WidthHz / 10, halfHz);
        var span = new Passband(Math.Max(-halfHz, setup.Source.LowHz + edgeHz), Math.Min(halfHz, setup.Source.HighHz - edgeHz));
        int wantedBins = 2 << Math.ILogB(SampleRateHz / widestBinHz - 1);
        Spectrum = new(Math.Min(wantedBins, 1 << Math.ILogB(FrameLength)), boxHz, SampleRateHz, span);
    }

    public double AudioRateHz => SampleRateHz / Decimation;

    public abstract double AudioTopHz { get; }

    public TunerStatus Status { get; protected set; } = new() { LevelDbfs = Decibels(0) };

    public virtual int DelaySamples => Filter.DelaySamples / Decimation;

    public virtual int StatusLeadSamples => 0;

    public virtual AgcReference? AgcReference => new(ThresholdOverNoise * NoiseLevel);

    int? IDemodulator.FrameLength => FrameLength;

    protected double SampleRateHz { get; }

    /// <summary>The channel samples for each audio sample.</summary>
    protected virtual int Decimation => 1;

    protected int FrameLength { get; }

    /// <summary>The consecutive frames before this one with an SNR under 0 dB.</summary>
    protected long FramesWithoutSignal { get; private set; } = FramesToEndCall;

    /// <summary>Whether no call is going on, as of the last frame.</summary>
    protected bool IsEmpty => FramesWithoutSignal >= FramesToEndCall;

    /// <summary>The r.m.s. amplitude of the noise that the filter passes.</summary>
    protected float NoiseLevel => (float)Math.Sqrt(Spectrum.NoisePowerIn(Filter.Passband));

    protected ChannelSpectrum Spectrum { get; }

    protected abstract ChannelFilter Filter { get; }

    public int MaxOutput(int inputCount) => inputCount;

    public int Process(IqSpan channel, Span<float> left, Span<float> right)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(channel.Length, FrameLength);
        Spectrum.Add(channel);
        Demodulate(channel, left[..FrameLength]);
        FramesWithoutSignal = Status.SnrDb > 0 ? 0 : FramesWithoutSignal + 1;
        if (FramesWithoutSignal == FramesToEndCall)
            EndCall();
        return FrameLength / Decimation;
    }

    protected static double Decibels(double powerRatio) => 10 * Math.Log10(Math.Max(powerRatio, 1e-20));

    protected static double SnrDb(double powerRatio) => Math.Clamp(Decibels(powerRatio), -10, 120);

    /// <summary>Resets the estimates at the end of a call, since the next may be far weaker.</summary>
    protected virtual void EndCall()
    {
    }

    /// <summary>Turns one frame, which it may change, into audio, in a buffer as long as the frame.</summary>
    protected abstract void Demodulate(IqSpan frame, Span<float> audio);

    /// <summary>The channel's level over the noise in a fixed bandwidth, which does not depend on the adaptive filter.</summary>
    protected double LevelOverNoiseDb(double widthHz) =>
        Status.LevelDbfs - Decibels(Spectrum.NoisePowerIn(Passband.Centered(widthHz)));

    /// <summary>
    /// Filters a frame in place, takes out the radio's DC spike if asked, and sets the status from what is left.
    /// </summary>
    protected void Select(IqSpan frame, Passband passband, SpikeCanceller? spike = null, double skirtHz = 0)
    {
        Filter.Process(frame, passband, skirtHz);
        spike?.Process(frame);
        double share = Math.Min(1, passband.WidthHz * FrameLength / SampleRateHz / SamplesPerLevel);
        _power += share * (VectorMath.MeanPower(frame) + 1e-30 - _power);
        double noise = Spectrum.NoisePowerIn(passband);
        Status = new() { LevelDbfs = Decibels(_power), SnrDb = SnrDb(_power / noise - 1), Passband = passband };
    }
}

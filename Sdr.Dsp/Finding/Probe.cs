using Sdr.Dsp.Correction;
using Sdr.Dsp.Filters;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rates;

namespace Sdr.Dsp.Finding;

internal enum Verdict { Undecided, Station, Nothing }

/// <summary>Classifies one candidate: down-converter → channel filter → frames of 20 ms.</summary>
internal abstract class Probe
{
    protected const double FrameSeconds = 0.02;
    protected const double SpikeWithinHz = 200;

    private const double FilterAttenuationDb = 60;

    private readonly DownConverter _downConverter;
    private readonly IqFilter? _filter;
    private readonly Framer _framer;
    private readonly SpikeCanceller? _spike;
    private readonly double _passHz;
    private MirrorTest? _mirror;
    private int _frames;

    protected Probe(Candidate candidate, double bandRateHz, double passHz, double stopHz, double leastRateHz)
    {
        var spec = new ChannelSpec((passHz + stopHz) / 2, Math.Min(bandRateHz, leastRateHz), AllowsHigherRate: true);
        (Candidate, _passHz) = (candidate, passHz);
        _downConverter = new(bandRateHz, candidate.OffsetHz, spec);
        _mirror = candidate.MayBeMirror ? new(bandRateHz, candidate.OffsetHz, spec, NewFilter()) : null;
        _filter = NewFilter();
        _framer = new((int)(FrameSeconds * RateHz));
        _spike = SpikeCanceller.For(candidate.OffsetHz, stopHz, RateHz, hasConstantEnvelope: candidate.IsWide);
        _spike?.SeedsFromMean = true;

        IqFilter? NewFilter() =>
            stopHz <= RateHz / 2 ? new(FirDesign.LowPass(new(passHz, stopHz, FilterAttenuationDb), RateHz)) : null;
    }

    public Verdict Verdict { get; private set; }

    /// <summary>What has been heard so far, with its carrier as an offset from the centre; null unless it is a station.</summary>
    public Station? Heard { get; private set; }

    /// <summary>Whether listening for longer would add nothing.</summary>
    public virtual bool IsFinished => Verdict != Verdict.Undecided;

    /// <summary>How long it has listened, after a first frame in which the filters fill.</summary>
    public double Seconds => Math.Max(0, _frames - 1) * FrameSeconds;

    protected Candidate Candidate { get; }

    protected double RateHz => _downConverter.OutputRateHz;

    protected abstract double VerdictSeconds { get; }

    public virtual void Process(IqSpan band)
    {
        IqSpan channel = _framer.Reserve(_downConverter.MaxOutput(band.Length));
        channel = channel[.._downConverter.Process(band, channel)];
        _filter?.Process(channel, channel);
        _mirror?.Add(band, channel);
        _framer.Advance(channel.Length);
        while (_framer.TryTake(out IqSpan frame))
        {
            if (_frames++ == 0)
                continue;
            _spike?.Process(frame);
            Measure(frame);
            if (Verdict is Verdict.Undecided or Verdict.Station
                && (_frames - 1) % (int)Math.Round(VerdictSeconds / FrameSeconds) == 0)
                Judge();
        }
    }

    /// <summary>The samples have ended: gives a verdict if it has had a third of the usual time.</summary>
    public virtual void Finish()
    {
        if (Verdict is Verdict.Undecided or Verdict.Station && Seconds >= VerdictSeconds / 3)
            Judge();
    }

    /// <summary>
    /// The SNR to report, always finite. It is the higher of two estimates that both err low: a crowded span hides the noise
    /// floor, and multipath disturbs the modulation. The floor is ignored for a channel that was cut out of a recording, where it
    /// is only a filter's stopband.
    /// </summary>
    /// <param name="overFloor">The ratio to the spectrum's floor.</param>
    /// <param name="inSignal">The ratio to whatever disturbs the modulation.</param>
    protected double SnrDb(double overFloor, double inSignal)
    {
        const double MostForRadio = 1e7;
        bool isCutOut = overFloor > MostForRadio && Math.Abs(Candidate.OffsetHz) < _passHz / 2;
        double ratio = isCutOut ? inSignal : Math.Max(overFloor, inSignal);
        return 10 * Math.Log10(ratio > 0.1 ? Math.Min(ratio, 1e12) : 0.1);
    }

    /// <summary>Takes the next frame, which it may change.</summary>
    protected abstract void Measure(IqSpan frame);

    /// <summary>The station that the frames so far show, or null.</summary>
    protected abstract Station? Identify();

    /// <summary>Whether it is an image, if the opposite channel explains this share of its power.</summary>
    protected abstract bool IsMirrorImage(double explainedShare);

    private void Judge()
    {
        bool isImage = _mirror is not null && IsMirrorImage(_mirror.ExplainedShare);
        _mirror = null;
        Heard = isImage ? null : Identify() ?? Heard;
        Verdict = Heard is null ? Verdict.Nothing : Verdict.Station;
    }
}

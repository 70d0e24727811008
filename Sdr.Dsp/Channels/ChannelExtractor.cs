using Sdr.Dsp.Correction;
using Sdr.Dsp.Demodulators;
using Sdr.Dsp.Mixing;
using Sdr.Dsp.Rates;

namespace Sdr.Dsp.Channels;

/// <summary>
/// Cuts a chain's channel out of its input. Where impulses are cancelled, that is done on the way down, while they are still
/// short: down-converter → impulse canceller → second down-converter.
/// </summary>
internal sealed class ChannelExtractor
{
    /// <summary>A spark of 60 µs is then seven samples or more. At 96 kS/s, what was left of it was 4 dB louder.</summary>
    private const double LeastRepairRateHz = 120_000;

    /// <summary>Below this, the canceller's shortest window would delay the sound by more than 16 ms.</summary>
    private const double LeastSourceRateHz = 8000;

    /// <summary>The status tells of repairs that come this often, on a mean that outlasts the time between two crashes.</summary>
    private const double ReportedPerSecond = 2, MeanSeconds = 2;

    private readonly DownConverter _first;
    private readonly (Framer Framer, ImpulseCanceller Canceller, DownConverter Second)? _repair;
    private int _primingLeft;
    private double _repairsPerSecond;

    /// <param name="inputRateHz">The input's rate.</param>
    /// <param name="offsetHz">The channel's distance from the input's centre.</param>
    /// <param name="channel">What to deliver.</param>
    /// <param name="settings">Whether impulses are cancelled, and where the wanted signal lies.</param>
    public ChannelExtractor(double inputRateHz, double offsetHz, ChannelSpec channel, TunerSettings settings)
    {
        _first = new(inputRateHz, offsetHz, InputSpec(inputRateHz, channel, settings));
        if (!Repairs(inputRateHz, settings))
            return;
        double signalHz = settings.CleansAm ? AmDemodulator.ChannelSpecFor(settings).HalfWidthHz : channel.HalfWidthHz;
        var canceller = new ImpulseCanceller(_first.OutputRateHz, signalHz);
        _repair = (new(canceller.FrameLength), canceller, new(_first.OutputRateHz, 0, channel));
        _primingLeft = canceller.DelaySamples;
    }

    public double OutputRateHz => (_repair?.Second ?? _first).OutputRateHz;

    /// <summary>A change keeps the phase continuous.</summary>
    public double OffsetHz
    {
        get => _first.OffsetHz;
        set => _first.OffsetHz = value;
    }

    public bool IsRemovingImpulses => _repairsPerSecond > ReportedPerSecond;

    /// <summary>The part of a source that a chain for this channel needs.</summary>
    public static ChannelSpec InputSpec(double sourceRateHz, ChannelSpec channel, TunerSettings settings) =>
        Repairs(sourceRateHz, settings)
            ? new(channel.HalfWidthHz, Math.Min(sourceRateHz, LeastRepairRateHz), AllowsHigherRate: true)
            : channel;

    /// <summary>The input is left as it is.</summary>
    public void Process(IqSpan samples, Framer output)
    {
        Convert(_first, samples, _repair?.Framer ?? output);
        Repair(output);
    }

    /// <summary>Pushes out the samples that the canceller holds, with silence after them.</summary>
    public void Drain(Framer output)
    {
        if (_repair is var (framer, canceller, _))
            framer.AddSilence(canceller.FrameLength + canceller.DelaySamples);
        Repair(output);
    }

    private static bool Repairs(double rateHz, TunerSettings settings) => settings.CancelsImpulses && rateHz >= LeastSourceRateHz;

    private static void Convert(DownConverter converter, IqSpan samples, Framer output) =>
        output.Advance(converter.Process(samples, output.Reserve(converter.MaxOutput(samples.Length))));

    private void Repair(Framer output)
    {
        if (_repair is not var (framer, canceller, second))
            return;
        while (framer.TryTake(out IqSpan frame))
        {
            // The canceller's first silence is dropped, so that the channel stays aligned with the input.
            Convert(second, canceller.Process(frame)[_primingLeft..], output);
            _primingLeft = 0;
            double seconds = frame.Length / _first.OutputRateHz;
            _repairsPerSecond = double.Lerp(_repairsPerSecond, canceller.HasRepaired ? 1 / seconds : 1e-9, seconds / MeanSeconds);
        }
    }
}

using System.CommandLine;
using Sdr.Dsp;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Files;
using Sdr.Receiver.Sources;

namespace Sdr.Receiver.Commands.Options;

/// <summary>The options that pick one channel out of a recording.</summary>
internal static class CutoutOptions
{
    /// <summary>Beyond this, the filters alone would span more than most recordings.</summary>
    private const double GreatestReduction = 100_000;

    private const double BroadcastRateHz = 480_000, NarrowRateHz = 48_000;

    private static readonly double[] UsualRatesHz =
        [8e3, 12e3, 16e3, 24e3, 48e3, 96e3, 192e3, 250e3, 480e3, 1e6, 2e6, 2.4e6, 4e6, 8e6, 10e6, 20e6];

    public static readonly ValueOption<double?> Frequency = CommonOptions.FrequencyOption(
        "Keep only the channel at this frequency. Default, with --bandwidth: the recording's station or centre.");

    public static readonly ValueOption<double?> Bandwidth = new(
        "--bandwidth", "HZ", "The channel's whole width. Default: 384k in the FM broadcast band, else 38.4k.",
        text => Quantity.ParseWidth(text));

    public static readonly ValueOption<double?> OutputRate = new(
        "--output-rate", "HZ", "The channel's sample rate; 80 % of it is flat. " +
            "Default: the lowest usual rate that holds --bandwidth.",
        text => Quantity.ParseWidth(text));

    /// <summary>Null if no channel is asked for.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="excerpt">What the channel is cut from.</param>
    /// <param name="prefersUsualRate">Whether a rate that is left open is rounded up to one that other programs expect.</param>
    public static Cutout? In(ParseResult parsed, Excerpt excerpt, bool prefersUsualRate)
    {
        double? typedHz = Frequency.In(parsed), bandwidthHz = Bandwidth.In(parsed), rateHz = OutputRate.In(parsed);
        if (typedHz is null && bandwidthHz is null && rateHz is null)
            return null;

        Recording recording = excerpt.Recording;
        Band band = InputStage.BandOf(recording, excerpt.Segments[0].CenterHz ?? 0, 0);
        HeardStation? station = excerpt.Segments[0].Station;
        double centerHz = typedHz ?? station?.FrequencyHz ?? band.CenterHz, inputRateHz = band.SampleRateHz;
        if (rateHz is null && bandwidthHz / Cutout.UsableShare is double leastHz)
            rateHz = prefersUsualRate ? UsualRatesHz.FirstOrDefault(usual => usual >= leastHz, inputRateHz) : leastHz;
        rateHz ??= IsBroadcast(centerHz, station?.Mode) ? BroadcastRateHz : NarrowRateHz;
        if (!parsed.Has(OutputRate))
            rateHz = Math.Min(rateHz.Value, inputRateHz);

        if (rateHz > inputRateHz)
            throw new UsageException(
                $"--output-rate can only lower the rate. Give at most {Quantity.FormatArgument(inputRateHz)}.");
        if (rateHz < Math.Max(RecordingFacts.MinRateHz, inputRateHz / GreatestReduction))
            throw new UsageException($"That channel is over {GreatestReduction} times narrower than the recording. " +
                "Cut a wider one, and then cut that.");
        double widestHz = Cutout.UsableShare * rateHz.Value;
        if (bandwidthHz > widestHz * (1 + 1e-9))
        {
            throw new UsageException(
                $"{Quantity.FormatRate(rateHz.Value)} holds a --bandwidth of at most {Quantity.FormatArgument(widestHz)}." +
                (rateHz < inputRateHz
                    ? " Narrow it, or raise --output-rate."
                    : " Narrow it, or leave it out for the whole band."));
        }
        return new(centerHz, bandwidthHz ?? widestHz, rateHz.Value);
    }

    /// <summary>In any region's band, so that the result does not depend on where it is run.</summary>
    private static bool IsBroadcast(double frequencyHz, string? stationMode) =>
        stationMode == Mode.Wfm.Name || Region.All.Any(region => region.BandPlan.FmBroadcast.Contains(frequencyHz));
}

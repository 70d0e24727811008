using System.CommandLine;
using System.Text.Json;
using Sdr.Dsp.Mixing;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Commands.Options;

namespace Sdr.Receiver.Commands;

/// <summary><c>sdr plan</c>: the real sample rates that keep a band free of aliases.</summary>
internal static class PlanCommand
{
    /// <summary>A narrow band far up has thousands of zones. This many are listed from either end.</summary>
    private const int TextZones = 12, JsonZones = 500;

    private static readonly ValueOption<double?> Center =
        new("--center", "HZ", "The middle of the band, such as 10.7M.", text => Quantity.ParseRate(text)) { Required = true };

    private static readonly ValueOption<double?> Bandwidth =
        new("--bandwidth", "HZ", "The band's whole width, such as 200k.", text => Quantity.ParseWidth(text)) { Required = true };

    public static Subcommand Create()
    {
        var command = new Subcommand("plan", "List the real sample rates that keep a band free of aliases, and which invert it.",
            "sdr plan --center 20M --bandwidth 5M", "sdr plan --center 10.7M --bandwidth 200k --json")
        { Center, Bandwidth, CommonOptions.Json };
        command.SetAction(Run);
        return command;
    }

    private static void Run(ParseResult parsed)
    {
        double centerHz = Center.In(parsed).GetValueOrDefault(), bandwidthHz = Bandwidth.In(parsed).GetValueOrDefault();
        if (bandwidthHz > 2 * centerHz)
        {
            throw new UsageException(
                $"A band {Quantity.FormatHertz(bandwidthHz)} wide around {Quantity.FormatHertz(centerHz)} would reach "
                + $"below 0 Hz. Give a --bandwidth of at most {Quantity.FormatArgument(2 * centerHz)}.");
        }
        if (bandwidthHz < centerHz / 1e9)
        {
            throw new UsageException(
                $"--bandwidth: no clock is that steady. Give at least {Quantity.FormatHertz(Math.Ceiling(centerHz / 1e9))}.");
        }

        var plan = new Plan(centerHz, bandwidthHz);
        if (parsed.Has(CommonOptions.Json))
            WriteJson(plan);
        else
            WriteText(plan);
    }

    private static void WriteText(Plan plan)
    {
        string band = Span(plan.CenterHz - plan.BandwidthHz / 2, plan.CenterHz + plan.BandwidthHz / 2);
        Console.WriteLine($"Real sample rates that keep {band} free of aliases:");
        Console.WriteLine($"\n{"Zone",6}  {"Rates",-27} Spectrum");
        int nextZone = 1;
        foreach (RateRange range in plan.Ranges(TextZones))
        {
            if (range.Zone > nextZone)
                Console.WriteLine($"{"...",6}  {range.Zone - nextZone} more zones");
            string rates = range.Zone == 1 ? $"{Quantity.FormatHertz(range.LowHz)} and up"
                : Span(range.LowHz, range.HighHz);
            Console.WriteLine($"{range.Zone,6}  {rates,-27} {Orientation(range.Zone)}");
            nextZone = range.Zone + 1;
        }
        Console.WriteLine($"\nRecommended: {Quantity.FormatHertz(plan.RateHz)} (zone {plan.Zone}, {Orientation(plan.Zone)}). "
            + $"The band lands on {Quantity.FormatHertz(plan.AliasHz)},");
        Console.WriteLine($"with guard bands of {Quantity.FormatHertz(plan.LowerGuardHz)} below it "
            + $"and {Quantity.FormatHertz(plan.UpperGuardHz)} above it.");
    }

    private static void WriteJson(Plan plan)
    {
        using var lines = new JsonLines(new StandardOutput());
        Utf8JsonWriter json = lines.Begin();
        json.WriteNumberOrNull("center_frequency", plan.CenterHz);
        json.WriteNumberOrNull("bandwidth", plan.BandwidthHz);
        json.WriteNumber("zones", plan.ZoneCount);
        json.WriteStartArray("ranges");
        foreach (RateRange range in plan.Ranges(JsonZones))
        {
            json.WriteStartObject();
            json.WriteNumber("zone", range.Zone);
            json.WriteNumberOrNull("min_rate", range.LowHz);
            json.WriteNumberOrNull("max_rate", range.Zone == 1 ? null : range.HighHz);
            json.WriteBoolean("inverted", BandpassSampling.Inverts(range.Zone));
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStartObject("recommended");
        json.WriteNumberOrNull("sample_rate", plan.RateHz);
        json.WriteNumber("zone", plan.Zone);
        json.WriteBoolean("inverted", BandpassSampling.Inverts(plan.Zone));
        json.WriteNumberOrNull("alias_frequency", plan.AliasHz);
        json.WriteNumberOrNull("lower_guard", plan.LowerGuardHz);
        json.WriteNumberOrNull("upper_guard", plan.UpperGuardHz);
        json.WriteEndObject();
        lines.End();
    }

    private static string Orientation(int zone) => BandpassSampling.Inverts(zone) ? "inverted" : "upright";

    /// <summary>Such as <c>11.25-11.67 MHz</c>: with enough digits to show its width to a few per cent.</summary>
    private static string Span(double lowHz, double highHz)
    {
        (double unitHz, string unit) = highHz switch { >= 1e6 => (1e6, "MHz"), >= 1e3 => (1e3, "kHz"), _ => (1, "Hz") };
        int decimals = (int)Math.Clamp(Math.Ceiling(Math.Log10(30 * unitHz / (highHz - lowHz))), 2, 6);
        string low = Quantity.FormatNumber(Math.Round(lowHz / unitHz, decimals));
        string high = Quantity.FormatNumber(Math.Round(highHz / unitHz, decimals));
        return low == high ? $"{low} {unit}" : $"{low}-{high} {unit}";
    }

    private sealed record Plan(double CenterHz, double BandwidthHz)
    {
        public double RateHz { get; } = BandpassSampling.Recommend(CenterHz, BandwidthHz);

        public int ZoneCount => BandpassSampling.ZoneCount(CenterHz, BandwidthHz);

        public int Zone => BandpassSampling.ZoneOf(CenterHz, RateHz);

        public double AliasHz => BandpassSampling.AliasHz(CenterHz, RateHz);

        public double LowerGuardHz => CenterHz - BandwidthHz / 2 - (Zone - 1) * RateHz / 2;

        public double UpperGuardHz => Zone * RateHz / 2 - CenterHz - BandwidthHz / 2;

        public IEnumerable<RateRange> Ranges(int fromEitherEnd)
        {
            for (int zone = 1; zone <= ZoneCount; zone++)
            {
                yield return BandpassSampling.RatesFor(CenterHz, BandwidthHz, zone);
                if (zone == fromEitherEnd)
                    zone = Math.Max(zone, ZoneCount - fromEitherEnd);
            }
        }
    }
}

using System.CommandLine;
using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Streams;
using Sdr.Receiver.Bands;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Stations;

namespace Sdr.Receiver.Commands.Options;

/// <summary>The options for hearing many channels at once, which <c>listen</c> and <c>demod</c> share.</summary>
internal static class WatchOptions
{
    public static readonly ValueOption<string> Watch = new(
        "--watch", "LIST",
        "Hear many channels at once: FROM:TO:STEP, frequencies with commas, bookmarks, or a file of bookmarks. "
            + "Repeat it for more; the open channel that comes first is played.",
        text => text.Length > 0 ? text : throw new UsageException("The list is empty."))
    {
        IsRepeatable = true,
    };

    public static readonly ValueOption<string> Calls = new(
        "--calls", "DIR", "Write every call on every channel to this folder, and list it in calls.jsonl there.",
        text => text == OutputFile.StandardOutput ? throw new UsageException("Name a folder.") : CommonOptions.FileName(text));

    /// <summary>Whether no option leaves a squelch that could tell one call from the next.</summary>
    public static bool IsAlwaysOpen(ParseResult parsed) =>
        TunerOptions.Squelch.In(parsed) == SquelchSetting.Off && !parsed.Has(TunerOptions.Ctcss);

    public static void Check(ParseResult parsed)
    {
        if ((parsed.Has(Watch) || parsed.Has(Calls)) && IsAlwaysOpen(parsed))
            throw new UsageException("--watch and --calls tell calls apart by the squelch. Leave --squelch off out.");
    }

    /// <summary>The squelch is automatic unless the command line says otherwise.</summary>
    public static Tuning WithSquelch(ParseResult parsed, Tuning tuning) => parsed.Has(TunerOptions.Squelch) ? tuning
        : tuning with { Settings = tuning.Settings with { Squelch = SquelchSetting.Auto } };

    /// <summary>Reads the lists, after any frequencies from <c>--freq</c>, and places a radio for them.</summary>
    public static WatchPlan PlanIn(
        ParseResult parsed, IEnumerable<double?> typedHz, ISampleSource source, Region region, bool decodesRds,
        Action<Notice> tell)
    {
        Mode? chosen = TunerOptions.ModeIn(parsed);
        IEnumerable<string> lists = typedHz.OfType<double>().Select(hertz => $"{Quantity.FormatNumber(hertz)}Hz");
        List<Bookmark> channels = WatchList.Read([.. lists, .. Watch.AllIn(parsed)], region.BandPlan, chosen, tell);
        return WatchPlan.For(source, channels.ConvertAll(EntryFor), isPlaced: parsed.Has(CommonOptions.Center), tell);

        // A bookmark's own mode, bandwidth and tone come before the command line's.
        WatchEntry EntryFor(Bookmark channel)
        {
            (Preset own, bool isNamed) = (channel.Preset, channel.Name != "");
            TunerSettings asked =
                TunerOptions.Apply(parsed, new(own.Mode) { DeemphasisMicroseconds = region.DeemphasisMicroseconds });
            double? askedWidthHz = asked.Mode == own.Mode ? asked.BandwidthHz : null;
            TunerSettings settings = asked with
            {
                Mode = own.Mode,
                BandwidthHz = isNamed ? own.BandwidthHz ?? askedWidthHz : askedWidthHz ?? own.BandwidthHz,
                CtcssHz = own.CtcssHz ?? asked.CtcssHz,
                DecodeRds = decodesRds,
                AmCleanup = false,
            };
            return new(WithSquelch(parsed, new(own.FrequencyHz, settings)), isNamed ? channel.Name : null);
        }
    }
}

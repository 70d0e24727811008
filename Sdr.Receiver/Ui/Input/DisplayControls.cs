using Sdr.Dsp.Spectrum;
using Sdr.Receiver.Drawing;
using Sdr.Receiver.Settings;
using Sdr.Receiver.Ui.Scope;

namespace Sdr.Receiver.Ui.Input;

/// <summary>The settings that change what is seen.</summary>
internal sealed class DisplayControls(BandScope scope, Preferences saved)
{
    private const float LeastRangeDb = 2 * AutoRange.StepDb;

    private static readonly double[] AveragingSeconds = [0, 0.1, 0.2, 0.5, 1, 2, 5];
    private static readonly double[] LinesPerSecond = [0.5, 1, 2, 5, 10, 15, 20, 30];

    public Preferences Settings { get; private set; } = saved;

    public ScopeSettings ForScope =>
        new(Settings.AveragingSeconds ?? 0.2, Settings.WaterfallLinesPerSecond ?? 10, Settings.PeakHold ?? false, ManualRange);

    public ColorMap Map => ColorMap.Find(Settings.ColorMap) ?? ColorMap.All[0];

    public Control Zoom => field ??= new("Zoom", () => $"×{1L << scope.Zoom}", scope.ChangeZoom);

    public Control Colors => field ??= new("Colours", () => Map.Name,
        direction => Settings = Settings with { ColorMap = Choices.Cycle(ColorMap.All, Map, direction).Name });

    public Control PeakHold =>
        field ??= Control.Switch("Peak hold", () => ForScope.PeakHold, isOn => Settings = Settings with { PeakHold = isOn });

    public Control Averaging => field ??= new("Averaging",
        () => ForScope.AveragingSeconds > 0 ? $"{Quantity.FormatNumber(ForScope.AveragingSeconds)} s" : "off",
        direction =>
            Settings = Settings with { AveragingSeconds = Choices.Step(AveragingSeconds, ForScope.AveragingSeconds, direction) });

    public Control Speed => field ??= new("Waterfall", () => $"{Quantity.FormatNumber(ForScope.LinesPerSecond)} lines/s",
        direction => Settings = Settings with
        {
            WaterfallLinesPerSecond = Choices.Step(LinesPerSecond, ForScope.LinesPerSecond, direction),
        });

    public Control AutomaticLevels => field ??= new("Levels", () => ManualRange is null ? "auto" : "manual",
        _ => SetRange(ManualRange is null ? Range : null));

    public Control Floor => field ??= new("Floor", () => $"{Range.FloorDbfs:0;-0;0} dBFS", direction => SetRange(Range with
    {
        FloorDbfs =
            Math.Min(Math.Max(Range.FloorDbfs + direction * AutoRange.StepDb, Trace.FloorDbfs), Range.TopDbfs - LeastRangeDb),
    }));

    public Control Top => field ??= new("Top", () => $"{Range.TopDbfs:0;-0;0} dBFS", direction => SetRange(Range with
    {
        TopDbfs = Math.Max(Math.Min(Range.TopDbfs + direction * AutoRange.StepDb, LeastRangeDb), Range.FloorDbfs + LeastRangeDb),
    }));

    public IEnumerable<Control> All => [Zoom, PeakHold, Averaging, Speed, Colors, AutomaticLevels, Floor, Top];

    private LevelRange? ManualRange =>
        Settings is { FloorDbfs: { } floor, TopDbfs: { } top } && top > floor ? new((float)floor, (float)top) : null;

    private LevelRange Range => ManualRange ?? scope.Range;

    private void SetRange(LevelRange? range) =>
        Settings = Settings with { FloorDbfs = range?.FloorDbfs, TopDbfs = range?.TopDbfs };
}

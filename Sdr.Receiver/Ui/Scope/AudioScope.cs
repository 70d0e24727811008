using Sdr.Dsp;
using Sdr.Dsp.Spectrum;
using Sdr.Receiver.Drawing;
using Sdr.Receiver.Session;
using Sdr.Receiver.Sources;
using Sdr.Receiver.Ui.Input;

namespace Sdr.Receiver.Ui.Scope;

/// <summary>
/// The spectrum of the tuned station's audio, or of its multiplex on broadcast FM. It is attached to the receiver only while it
/// is on show.
/// </summary>
internal sealed class AudioScope(IReceiver receiver) : IDisposable
{
    private const double AveragingSeconds = 0.15;

    private readonly Trace _latest = new();
    private (AudioFeed Feed, IDisposable Attachment)? _attached;
    private View _chosen;
    private float[] _levelsDbfs = [];
    private double _secondsSinceTrace;

    private enum View { Off, Audio, Multiplex }

    public static LevelRange Range => new(-100, 0);

    public Control Choice => field ??= new("Audio spectrum",
        () => Shown switch { View.Off => "off", View.Audio => "on", _ => "multiplex" },
        direction => _chosen = Choices.Cycle(IsOnFm ? Enum.GetValues<View>() : [View.Off, View.Audio], Shown, direction));

    public bool IsShown => _attached is not null;

    public bool ShowsMultiplex => Shown == View.Multiplex;

    public FrequencyAxis Axis { get; private set; } = new(0, 1, 1);

    public Trace Trace { get; } = new();

    public ReadOnlySpan<float> LevelsDbfs => _levelsDbfs;

    private bool IsOnFm => receiver.Snapshot.Settings.Mode == Mode.Wfm;

    private View Shown => _chosen == View.Multiplex && !IsOnFm ? View.Audio : _chosen;

    public void Update(ReceiverSnapshot snapshot, int columns, double elapsedSeconds)
    {
        if (_chosen == View.Off)
        {
            Dispose();
            return;
        }
        AudioFeed feed = _attached?.Feed ?? new();
        _attached ??= (feed, receiver.Attach(feed));

        TunerSettings settings = snapshot.Settings with { DecodeRds = false };
        if (ShowsMultiplex)
            settings = new(Mode.Wfm) { BandwidthHz = settings.BandwidthHz, Multiplex = true };
        feed.Tuning = new Tuning(snapshot.FrequencyHz, settings);
        Axis = new(SpanHz(settings) / 2, SpanHz(settings), columns);
        if (_levelsDbfs.Length != columns)
            _levelsDbfs = new float[columns];

        _secondsSinceTrace += elapsedSeconds;
        if (feed.Spectrum.Read(Axis, hidesSpike: false, _latest) is not null)
        {
            Trace.Blend(_latest, (float)(1 - Math.Exp(-_secondsSinceTrace / AveragingSeconds)));
            _secondsSinceTrace = 0;
        }
        Trace.Reduce(Axis.LowHz, Axis.ColumnHz, _levelsDbfs);
    }

    public void Dispose()
    {
        _attached?.Attachment.Dispose();
        _attached = null;
        Trace.Clear();
    }

    private static double SpanHz(TunerSettings settings) =>
        settings.Multiplex ? 64e3 : settings.Mode == Mode.Wfm ? 18e3 : settings.Mode.IsAm ? 10e3
        : Math.Max(-settings.NominalPassband.LowHz, settings.NominalPassband.HighHz) > 3500 ? 8e3 : 4e3;
}

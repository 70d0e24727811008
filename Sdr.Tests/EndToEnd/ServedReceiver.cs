using System.Globalization;
using System.Numerics;
using System.Text.RegularExpressions;

namespace Sdr.Tests.EndToEnd;

/// <summary>The real <c>sdr listen --http</c>, looping a synthetic capture in which every station has its own tones.</summary>
internal sealed partial class ServedReceiver : IDisposable
{
    public const double StereoHz = 99.8e6, LeftToneHz = 700, RightToneHz = 1900;
    public const double MonoHz = 100.2e6, MonoToneHz = 1200;

    /// <summary>On the air for one second of the capture's four.</summary>
    public const double AmHz = 100.025e6, AmToneHz = 400;

    public const string Name = "<b>&", RadioText = "<img src=x>";

    private const double RateHz = 800e3, CenterHz = 100e6, Seconds = 4;

    private static readonly Lazy<byte[]> Capture = new(() =>
    {
        double[] multiplex = Signals.Multiplex(Tone(LeftToneHz), Tone(RightToneHz), RateHz);
        IEnumerable<ushort[]> groups = Enumerable.Repeat(0, 6)
            .SelectMany(_ => RdsSignals.Name(0x1001, Name).Concat(RdsSignals.Text(0x1001, RadioText + "\r")));
        Complex[] stereo = At(StereoHz, Signals.Fm(RdsSignals.AddTo(multiplex, groups, RateHz), 75_000, RateHz));
        Complex[] mono = At(MonoHz, Signals.Fm(Tone(MonoToneHz), 75_000, RateHz));
        Complex[] am = At(AmHz, NarrowSignals.Keyed(Signals.Am(Tone(AmToneHz)), 2, 3, RateHz));
        return new IqArray(Signals.WithNoise(Signals.Add(Signals.Add(stereo, mono), am), 60, 200e3, RateHz, seed: 1)).ToCf32();

        static double[] Tone(double hertz) => Signals.Tone(Seconds, RateHz, hertz, 0.4);
        static Complex[] At(double hertz, Complex[] iq) => Signals.Scale(Signals.Shift(iq, hertz - CenterHz, RateHz), 0.2);
    });

    private readonly string[] _options;
    private ChildProcess? _process;

    public ServedReceiver(params string[] options)
    {
        _options = options is [] ? ["-f", "99.8M"] : options;
        File.WriteAllBytes(Sdr.Folder.PathOf("band.cf32"), Capture.Value);
        Start(port: 0);
        Client = new(Url);
    }

    public SdrCommand Sdr { get; } = new();

    public string Url { get; private set; } = "";

    public PageClient Client { get; }

    public static string UrlOf(ChildProcess sdr)
    {
        ChildProcess.WaitUntil(() => sdr.HasExited || Announcement().IsMatch(sdr.ErrorSoFar), "the server listens");
        Assert.Matches(Announcement(), sdr.ErrorSoFar);
        return Announcement().Match(sdr.ErrorSoFar).Groups[1].Value;
    }

    public void Start(int port)
    {
        _process = Sdr.Start(["listen", "band.cf32", "-s", "800k", "--center", "100M", "--loop", "--region", "europe",
            "--http", port.ToString(CultureInfo.InvariantCulture), .. _options]);
        Url = UrlOf(_process);
    }

    public ProcessResult Stop()
    {
        using ChildProcess process = _process!;
        _process = null;
        process.Signal("TERM");
        return process.Finish();
    }

    public void Dispose()
    {
        Client.Dispose();
        _process?.Dispose();
        Sdr.Dispose();
    }

    [GeneratedRegex(@"Listen at (\S+)\r?\n")]
    private static partial Regex Announcement();
}

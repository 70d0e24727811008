using System.Numerics;
using System.Security.Cryptography;
using System.Text.Json;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;

namespace Sdr.Tests.EndToEnd;

/// <summary>Synthetic recordings in which samples go missing, the radio retunes, and time jumps.</summary>
public sealed class TimelineTests : IDisposable
{
    private const double CenterHz = 145e6;

    private static readonly DateTimeOffset Start = new(2026, 1, 1, 10, 0, 0, TimeSpan.Zero);

    private readonly SdrCommand _sdr = new();

    [Theory]
    [InlineData(1, "-f 144.9M -m wfm -o OUT/a.wav --rds OUT/rds")]
    [InlineData(2, "-o OUT/a.raw --rds OUT/rds --audio-rate 22050 --audio-format f32")]
    [InlineData(3, "--watch list.csv -o OUT/a.wav --calls OUT --rds OUT/rds")]
    [InlineData(4, "--watch 145.125M:145.2M:25k -o OUT/a.wav --calls OUT --audio-rate 8000 --squelch -40")]
    [InlineData(5, "-f 145.15M --ctcss 88.5 --calls OUT --audio-format f32")]
    public void ListenAndDemodGiveTheSameAudioCallsAndRds(int seed, string options)
    {
        WriteBrokenBand(new Random(seed), leavesStations: !options.StartsWith("-f", StringComparison.Ordinal));
        File.WriteAllText(
            _sdr.Folder.PathOf("list.csv"), "Name,Frequency,Mode\nA,145.15,FM\nB,145.175,FM\nRadio,144.9,WFM\n");

        // Lines of different channels may come in another order.
        string[] Outputs(string command)
        {
            string folder = Directory.CreateDirectory(_sdr.Folder.PathOf(command)).FullName;
            Run($"{command} air {options.Replace("OUT", command, StringComparison.Ordinal)}");
            return [.. Directory.GetFiles(folder).Order().SelectMany(path => Path.GetExtension(path) is ".wav" or ".raw"
                ? [$"{Path.GetFileName(path)} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)))}"]
                : File.ReadLines(path).Order().AsEnumerable())];
        }

        string[] demodulated = Outputs("demod");
        Assert.Equal(demodulated, Outputs("listen"));
        Assert.Equal(options.Contains("--rds", StringComparison.Ordinal), demodulated.Count(IsRds) > 10);
        Assert.Equal(options.Contains("--calls", StringComparison.Ordinal), demodulated.Any(IsCall));

        static bool IsRds(string line) => line.Contains("raw_data", StringComparison.Ordinal);
        static bool IsCall(string line) => line.Contains("duration", StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(48_000, 0.25, 0.001)]
    [InlineData(250_000, 0.4, 0.0057)]
    [InlineData(96_000, 1.1, 0.08)]
    public void ShortGapsKeepACallWithAToneWhole(double rateHz, double everySeconds, double lostSeconds)
    {
        Complex[] air = Noisy(Call(5, rateHz, 300, from: 1, to: 4), rateHz);
        Write(rateHz, WithGaps(air, rateHz, everySeconds, lostSeconds));

        Run("demod air -f 145M --ctcss 88.5 --calls calls");

        AssertCalls((1, 3));
    }

    [Theory]
    [InlineData(1, 0.0001)]
    [InlineData(1.3, 0.013)]
    public void ShortGapsKeepTheRadioText(double everySeconds, double lostSeconds)
    {
        const double RateHz = 240_000, Seconds = 7;
        Complex[] air = RdsSignals.Station(Seconds, RateHz, RdsSignals.Schedule(0x1001, "NAME", Seconds), seed: 1);
        Write(RateHz, WithGaps(Noisy(air, RateHz), RateHz, everySeconds, lostSeconds));

        string groups = Run("demod air -m wfm --rds - -o a.wav").Output;

        Assert.Contains("\"radiotext\":\"A synthetic station\"", groups);
        Assert.Equal(Seconds, PlainWav.Read(_sdr.Folder.PathOf("a.wav")).Seconds, 0.02);
    }

    [Theory]
    [InlineData("-f", 600, true)]
    [InlineData("-f", 3600, false)]
    [InlineData("--watch", 0.3, true)]
    [InlineData("--watch", 86_400, false)]
    public void AnOutageEndsACallAndTheNextHasItsTrueTime(string choice, double outageSeconds, bool isCounted)
    {
        const double RateHz = 48_000;
        Complex[] air = Noisy(Call(4, RateHz, 300, from: 1, to: 3), RateHz);
        long lost = isCounted ? Signals.Count(outageSeconds, RateHz) : 0;
        Write(RateHz, [new(air[..96_000]), new(air[96_000..], lost) { Time = Start.AddSeconds(2 + outageSeconds) }]);

        Run($"demod air {choice} 145M --squelch -40 --calls calls");

        AssertCalls((1, 1), (2 + outageSeconds, 1));
    }

    [Fact]
    public void AGapLongerThanTheCalendarStillGivesItsCalls()
    {
        const double RateHz = 48_000;
        Complex[] air = Noisy(Call(1.5, RateHz, 300, from: 0.5, to: 1), RateHz);
        Write(RateHz, [new(air), new(air, 1L << 60)]);

        Run("demod air --watch 145M --calls calls");

        Assert.Equal([JsonValueKind.String, JsonValueKind.Number], Calls().Select(call => call.GetProperty("start").ValueKind));
    }

    [Fact]
    public void AReplyWithAnotherToneIsLoggedUnderItsOwnNameAndTone()
    {
        const double RateHz = 48_000;
        Write(RateHz, [new(Noisy(Signals.Add(Call(6, RateHz, 300, 1, 3), Call(6, RateHz, 300, 3.05, 5, 123)), RateHz))]);
        File.WriteAllText(
            _sdr.Folder.PathOf("list.csv"), "Name,Frequency,Tone,cToneFreq,Mode\nTaxi,145,TSQL,88.5,FM\nFarm,145,TSQL,123,FM\n");

        Run("demod air --watch list.csv --calls calls");

        Assert.Equal(
            ["Taxi 88.5", "Farm 123"], Calls().Select(call => $"{call.GetProperty("name")} {call.GetProperty("ctcss")}"));
    }

    [Fact]
    public void MoreCallsThanAProcessMayHaveFilesAreAllKept()
    {
        const double RateHz = 2e6;
        const int Count = 150;
        Complex[] period = new Complex[160];
        var random = new Random(1);
        for (int k = 0; k < Count; k++)
        {
            Complex level = Complex.FromPolarCoordinates(0.05, Math.Tau * random.NextDouble());
            for (int n = 0; n < period.Length; n++)
                period[n] += level * Complex.FromPolarCoordinates(1, Math.Tau * (k - Count / 2) * n / period.Length);
        }
        Complex[] air = [.. Enumerable.Range(0, 2_000_000).Select(n => n < 400_000 ? 0 : period[n % period.Length])];
        Write(RateHz, [new(Signals.Shift(air, 6250, RateHz))]);

        using ChildProcess sdr = _sdr.StartShell(
            "ulimit -n 200; \"$0\" demod air --watch 144.06875M:145.93125M:12.5k -m nfm --squelch -50 --calls calls");

        sdr.Finish().Succeeded();
        Assert.Equal((Count, Count), (Calls().Length, Directory.GetFiles(_sdr.Folder.PathOf("calls"), "*.wav").Length));
    }

    [Theory]
    [InlineData("cat air.sigmf-data | \"$0\" demod - --format cf32 -s 48k --center 145M")]
    [InlineData("\"$0\" listen air")]
    public void CallsThatTheDiskWouldNotTakeAreNotListedAndTheRunFails(string command)
    {
        Write(48_000, [new(Noisy(Call(1.5, 48_000, 300, from: 0.3, to: 1), 48_000))]);

        // With this on, the runtime maps its code through a file, which the limit would stop too.
        _sdr.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        using ChildProcess sdr = _sdr.StartShell($"ulimit -f 0; {command} -f 145M --calls calls");

        ProcessResult result = sdr.Finish();

        Assert.Equal((1, ""), (result.ExitCode, result.Output));
        Assert.Contains("Some calls could not be written", result.Error);
        Assert.Empty(Directory.GetFiles(_sdr.Folder.PathOf("calls")));
    }

    [Theory]
    [InlineData("demod")]
    [InlineData("listen")]
    public void ARadioThatNeverReturnsFailsATimedRunAndLeavesAValidFile(string command)
    {
        StandInRadio dongle = StandInRadio.PlugInto(_sdr, "rtlsdr");
        string path = _sdr.Folder.PathOf("a.wav");
        using ChildProcess sdr = _sdr.Start($"{command} rtlsdr -s 1.024M -f 100.3M --duration 6 -o a.wav".Split(' '));
        ChildProcess.WaitUntil(() => File.Exists(path) && new FileInfo(path).Length > 0, "audio is written");

        dongle.Set("unplugged");

        ProcessResult result = sdr.Finish();
        Assert.Equal(1, result.ExitCode);
        Assert.Contains("did not come back", result.Error);
        Assert.InRange(PlainWav.Read(path).Seconds, 0.001, 5.99);
    }

    [Theory]
    [InlineData("--calls")]
    [InlineData("-o")]
    public void WithNoRadioTheDemoBandIsNotKeptUnlessItIsNamed(string option)
    {
        ProcessResult result = _sdr.Run(option, "kept");

        Assert.Equal(1, result.ExitCode);
        Assert.Contains("synthetic", result.Error);
        Assert.False(Path.Exists(_sdr.Folder.PathOf("kept")));
    }

    public void Dispose() => _sdr.Dispose();

    /// <summary>Narrow FM with a voice's tone and a CTCSS tone.</summary>
    private static Complex[] Call(double seconds, double rateHz, double offsetHz, double from, double to, double ctcssHz = 88.5)
    {
        double[] message =
            Signals.Real(seconds, rateHz, t => Math.Sin(Math.Tau * 1000 * t) + Math.Sin(Math.Tau * ctcssHz * t) / 4);
        Complex[] call = Signals.Shift(Signals.Fm(message, 2000, rateHz), offsetHz, rateHz);
        call.AsSpan(..Signals.Count(from, rateHz)).Clear();
        call.AsSpan(Signals.Count(to, rateHz)..).Clear();
        return call;
    }

    private static Complex[] Noisy(Complex[] air, double rateHz) => Signals.WithNoise(air, 40, 12_500, rateHz, seed: 1);

    private static List<Part> WithGaps(Complex[] air, double rateHz, double everySeconds, double lostSeconds)
    {
        int every = Signals.Count(everySeconds, rateHz), lost = Signals.Count(lostSeconds, rateHz);
        return [.. air.Chunk(every).Select((part, k) => k == 0 ? new Part(part) : new(part[lost..], lost))];
    }

    /// <summary>
    /// A broadcast and two calls, cut up by short gaps, a long one, small retunes, and perhaps one to another band.
    /// </summary>
    private void WriteBrokenBand(Random random, bool leavesStations)
    {
        const double RateHz = 480_000, Seconds = 5;
        Complex[] air = RdsSignals.Station(Seconds, RateHz, RdsSignals.Schedule(1, "NAME", Seconds), seed: 1);
        air = Signals.Shift(air, -100e3, RateHz);
        air = Signals.Add(Signals.Add(air, Call(Seconds, RateHz, 150e3, 0.5, 4)), Call(Seconds, RateHz, 175e3, 1.5, 2.7, 123));
        air = Noisy(air, RateHz);
        (int Lost, double ShiftHz)[] events = [(0, 0), (1, 0), (500, 0), (30_000, 0), (110_000, 0), (700, 12e3), (0, -7e3)];
        random.Shuffle(events.AsSpan(1));
        List<Part> parts = [];
        int start = 0;
        double shiftHz = 0;
        foreach ((int lost, double stepHz) in events)
        {
            int count = random.Next(250_000, 320_000);
            start += lost;
            shiftHz += stepHz;
            parts.Add(new(Signals.Shift(air[start..(start + count)], -shiftHz, RateHz), lost) { CenterHz = CenterHz + shiftHz });
            start += count;
        }
        if (leavesStations)
            parts.Insert(5, new(air[..random.Next(50_000, 90_000)]) { CenterHz = 433e6 });
        Write(RateHz, parts, new(144.9e6, "wfm"));
    }

    private void Write(double rateHz, List<Part> parts, HeardStation? station = null)
    {
        var header = new RecordingHeader(SampleFormat.Cf32, rateHz, CenterHz, Start) { Station = station };
        using var writer = RecordingWriter.Create(_sdr.Folder.PathOf("air"), header, force: false);
        foreach (Part part in parts)
            writer.Write(new IqArray(Signals.Scale(part.Samples, 0.1)).ToCf32(), part.CenterHz, part.LostBefore, null, part.Time);
    }

    /// <summary>Each call's seconds after the start, and its length. The squelch adds up to a quarter of a second.</summary>
    private void AssertCalls(params (double Start, double Length)[] wanted)
    {
        Assert.Equal(wanted.Length, Calls().Length);
        foreach ((JsonElement call, (double start, double length)) in Calls().Zip(wanted))
        {
            Assert.Equal(start, (call.GetProperty("start").GetDateTimeOffset() - Start).TotalSeconds, 0.1);
            Assert.InRange(call.GetProperty("duration").GetDouble(), length - 0.05, length + 0.25);
        }
    }

    private ProcessResult Run(string command) => _sdr.Run(command.Split(' ')).Succeeded();

    private JsonElement[] Calls() =>
        [.. File.ReadLines(_sdr.Folder.PathOf("calls/calls.jsonl")).Select(line => JsonElement.Parse(line))];

    private sealed record Part(Complex[] Samples, long LostBefore = 0)
    {
        public double CenterHz { get; init; } = TimelineTests.CenterHz;

        public DateTimeOffset? Time { get; init; }
    }
}

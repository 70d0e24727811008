namespace Sdr.Tests.EndToEnd;

/// <summary>The real executable and SDL, playing into a PulseAudio server of the test's own.</summary>
public sealed class SoundDeviceTests : IDisposable
{
    private const int BytesPerSecond = 2 * 48_000;

    private readonly SdrCommand _sdr = new();

    [Fact]
    public void TheNamedAndTheDefaultDevicePlayWheneverTheirServerIsRunning()
    {
        string pulseaudio = Requires.Program("pulseaudio", "pulseaudio"), parec = Requires.Program("parec", "pulseaudio-utils");
        string socket = _sdr.Folder.PathOf("server");
        StandInRadio.PlugInto(_sdr, "rtlsdr");
        _sdr.Environment["SDL_AUDIO_DRIVER"] = "pulseaudio";
        _sdr.Environment["PULSE_SERVER"] = $"unix:{socket}";
        _sdr.Environment["XDG_RUNTIME_DIR"] = _sdr.Folder.Path;
        using ChildProcess sdr = _sdr.Start("listen", "rtlsdr", "-f", "100.3M", "--headless", "--audio-device", "kitchen");
        using ChildProcess onDefault = _sdr.Start("listen", "rtlsdr", "-f", "90M", "-s", "250k", "--headless");
        ChildProcess.WaitUntil(() => Times(sdr, "No sound device") > 0 && Times(onDefault, "No sound device") > 0, "they say so");

        for (int round = 1; round <= 2; round++)
        {
            using ChildProcess server =
                Start(pulseaudio, "-n", "--daemonize=no", "--use-pid-file=no", "--exit-idle-time=-1", "--disable-shm",
                "-L", "module-null-sink sink_name=other rate=48000",
                "-L", "module-null-sink sink_name=wanted rate=48000 norewinds=1 sink_properties=device.description=Kitchen",
                "-L", $"module-native-protocol-unix auth-anonymous=1 socket={socket}");
            ChildProcess.WaitUntil(() => Times(sdr, "playing on Kitchen") >= round, "the named device is found");
            ChildProcess.WaitUntil(() => Times(onDefault, "playing on") >= round, "the default device is found");

            using ChildProcess recorder =
                Start(parec, "-d", "wanted.monitor", "--channels=1", "--rate=48000", "--format=s16le", "--latency-msec=50");
            ChildProcess.WaitUntil(() => EndsWithTheTone(recorder.OutputBytesSoFar), "the station is heard");
        }
        sdr.Signal("TERM");
        sdr.Finish().Succeeded();
    }

    public void Dispose() => _sdr.Dispose();

    private static int Times(ChildProcess sdr, string words) => sdr.ErrorSoFar.AsSpan().Count(words);

    /// <summary>A short stretch, since a busy computer may leave gaps and the pitch is being steered.</summary>
    private static bool EndsWithTheTone(byte[] recorded)
    {
        if (recorded.Length < BytesPerSecond / 10)
            return false;
        float[] audio = PlainWav.FromS16(recorded[..(recorded.Length / 2 * 2)][^(BytesPerSecond / 10)..]);
        return Meters.RmsDb(audio) > -30 && Meters.SinadDb(audio, [1000]) > 20;
    }

    private ChildProcess Start(string program, params string[] arguments) =>
        new(program, arguments, _sdr.Folder.Path, _sdr.Environment);
}

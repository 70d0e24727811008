using Sdr.Hardware;
using Sdr.Hardware.Audio;

namespace Sdr.Tests.Hardware.Audio;

public class SpeakerTests
{
    private const int RateHz = 48_000, BlockFrames = 480;

    /// <summary>Ten whole cycles of 1 kHz, on the left only.</summary>
    private static readonly float[] Tone =
        [.. Enumerable.Range(0, 2 * BlockFrames).Select(k => k % 2 == 0 ? (float)(0.5 * Math.Cos(Math.PI * k / 48)) : 0)];

    [Theory]
    [InlineData(200)]
    [InlineData(-200)]
    public void TheRealResamplerFollowsTheClockThroughALongSquelchedSpell(double ppm)
    {
        var feed = new SoundFeed();
        using var device = new SimulatedDevice();
        float[] silence = new float[Tone.Length];
        const int Blocks = 20_000;

        for (int k = 0; k < Blocks; k++)
        {
            device.IsListening = k >= Blocks - 500;
            device.AdvanceTo(k * BlockFrames / (1 + ppm * 1e-6));
            feed.Play(k is > 500 and < Blocks - 600 ? silence : Tone, device);
        }

        float[] left = [.. device.Heard.Where((_, k) => k % 2 == 0)];
        int[] rises = [.. Enumerable.Range(1, left.Length - 1).Where(k => left[k - 1] < 0 && left[k] >= 0)];
        double Crossing(int k) => k - left[k] / (double)(left[k] - left[k - 1]);
        double heardHz = RateHz * (rises.Length - 1) / (Crossing(rises[^1]) - Crossing(rises[0]));
        Assert.Equal(0, feed.Underruns);
        Assert.Equal(1000 * (1 + ppm * 1e-6), heardHz, 0.01);
        Assert.InRange(Meters.SinadDb(left.AsSpan(left.Length / 2, RateHz / 5), [heardHz]), 60, 200);
        Assert.All(device.Heard.Where((_, k) => k % 2 == 1).Take(1000), right => Assert.Equal(0, right));
    }

    [Fact]
    public void SteadyPlayAllocatesNothing()
    {
        var feed = new SoundFeed();
        using var device = new SimulatedDevice();
        long before = 0;

        for (int k = 0; k < 1000; k++)
        {
            before = k == 10 ? GC.GetAllocatedBytesForCurrentThread() : before;
            device.AdvanceTo(k * BlockFrames);
            feed.Play(Tone, device);
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void StartingAndTrimmingMakeNoClick()
    {
        var feed = new SoundFeed();
        using var device = new SimulatedDevice { IsListening = true };

        // The first third of a second comes all at once.
        for (int k = 0; k < 400; k++)
        {
            device.AdvanceTo(Math.Max(0, k - 33) * BlockFrames);
            feed.Play(Tone, device);
        }

        double steepestOfTone = 0.5 * 2 * Math.PI * 1000 / RateHz;
        Assert.InRange(device.QueuedFrames, 0.05 * RateHz, 0.135 * RateHz);
        Assert.InRange(
            device.Heard.Zip(device.Heard.Skip(2), (a, b) => Math.Abs(b - a)).Max(), 0.9 * steepestOfTone, 1.1 * steepestOfTone);
    }

    [Fact]
    public void ADeviceThatIsMissingOrVanishesIsPickedUpWhenItComes()
    {
        var system = new SimulatedSystem();
        TimeSpan retryInterval = TimeSpan.FromMilliseconds(10);
        using var speaker = new Speaker(system, null, new(), retryInterval, TestContext.Current.CancellationToken);
        for (int round = 0; round < 2; round++)
        {
            ChildProcess.WaitUntil(() => speaker.Status is { Device: null, Fault: "None." }, "the fault shows");
            speaker.Play(Tone);

            var device = new SimulatedDevice();
            system.Device = device;
            ChildProcess.WaitUntil(() => speaker.Status is { Device: "simulated", Fault: null }, "the device is opened");
            speaker.Play(Tone);
            Assert.InRange(speaker.Status.DelaySeconds, 0.05, 0.1);

            system.Device = null;
            device.Dispose();
        }
        Assert.Equal(0, speaker.Status.Underruns);
    }

    [Fact]
    public void ADeviceIsChosenByItsWholeNameOrAPartOfIt()
    {
        List<string> names = ["USB Audio Dock", "USB Audio", "HDMI"];

        Assert.Equal([1, 0, 2], ((string[])["usb audio", "dock", "hd"]).Select(wanted => SoundDeviceName.Choose(wanted, names)));
        Assert.Contains(
            "USB Audio Dock; USB Audio; HDMI", Assert.Throws<SdrException>(() => SoundDeviceName.Choose("jack", names)).Message);
    }

    private sealed class SimulatedSystem : ISoundSystem
    {
        public SimulatedDevice? Device { get; set; }

        public IReadOnlyList<string> List() => [];

        public ISoundDevice Open(string? deviceName) => Device ?? throw new SdrException("None.");
    }

    private sealed class SimulatedDevice : ISoundDevice
    {
        private long _pulledFrames;
        private bool _isGone;

        public bool IsListening { get; set; }

        public List<float> Heard { get; } = [];

        public string Name => "simulated";

        public int QueuedFrames { get; private set; }

        public void AdvanceTo(double frame)
        {
            for (; _pulledFrames + ISoundDevice.PeriodFrames <= frame; _pulledFrames += ISoundDevice.PeriodFrames)
                QueuedFrames = Math.Max(0, QueuedFrames - ISoundDevice.PeriodFrames);
        }

        public bool HasVanished() => _isGone;

        public void Write(ReadOnlySpan<float> interleavedStereo)
        {
            QueuedFrames += interleavedStereo.Length / 2;
            if (IsListening)
                Heard.AddRange(interleavedStereo);
        }

        public void Dispose() => _isGone = true;
    }
}

using Sdr.Hardware.Audio;

namespace Sdr.Tests.Hardware.Audio;

/// <summary>
/// The queue's control, simulated by counts. The jitter never sees the sound, so a squelched spell is like any other.
/// </summary>
public class JitterBufferTests
{
    private const double RateHz = 48_000;

    [Theory]
    [InlineData(200, 481, 1)]
    [InlineData(-200, 481, 1)]
    [InlineData(200, 786, 4)]
    [InlineData(-200, 3072, 1)]
    public void ADayOfDriftGivesNoUnderrunSteadyDelayAndSteadyPitch(double ppm, int blockFrames, int blocksPerBurst)
    {
        var sound = new Simulation(ppm, blockFrames, blocksPerBurst) { LateSeconds = 0.018 };

        sound.Run(3);
        sound.ForgetExtremes();
        sound.Run(24 * 3600);

        TestContext.Current.TestOutputHelper?.WriteLine(
            $"{sound.ShortestDelay:F4} to {sound.LongestDelay:F4} s, {sound.WanderCents:F2} cent");
        Assert.Equal((0, 0), (sound.Keeper.Underruns, sound.SkippedFrames));
        Assert.InRange(sound.LongestDelay - sound.ShortestDelay, 0, 0.020);
        Assert.InRange(sound.WanderCents, 0.3, 1);
    }

    [Fact]
    public void TheQueueLeavesRoomForTheRadioAndTheDeviceWithin200Milliseconds()
    {
        const double RadioAndTunerSeconds = 0.025, DeviceSeconds = 2048 / RateHz;
        for (int step = 0; step < 16; step++)
        {
            var sound = new Simulation(200, 481, 1, devicePhase: step / 16.0) { LateSeconds = 0.005 };
            sound.Run(600);
            Assert.InRange(sound.LongestDelay, 0.05, 0.200 - RadioAndTunerSeconds - DeviceSeconds);
        }
    }

    [Theory]
    [InlineData(0.3, false)]
    [InlineData(5, false)]
    [InlineData(5, true)]
    public void TheDelayIsShortAgainAsSoonAsAStallOrAPauseEnds(double seconds, bool isPause)
    {
        var sound = new Simulation(100, 481, 1);
        sound.Run(60);

        sound.Interrupt(seconds, isPause);
        sound.Run(seconds + 0.1);
        sound.ForgetExtremes();
        sound.Run(2);
        Assert.InRange(sound.LongestDelay, 0.05, 0.160);

        sound.ForgetExtremes();
        sound.Run(600);

        Assert.Equal(1, sound.Keeper.Underruns);
        Assert.InRange(sound.LongestDelay, 0.05, 0.135);
    }

    [Fact]
    public void ALinkThatKeepsStallingGetsALongerQueueForAsLongAsItDoes()
    {
        var sound = new Simulation(0, 481, 1);
        for (int k = 0; k < 100; k++)
        {
            sound.Run(5);
            sound.Interrupt(0.25, isPause: false);
        }
        Assert.InRange(sound.Keeper.Underruns, 1, 2);

        sound.Run(70);
        sound.ForgetExtremes();
        sound.Run(10);
        Assert.InRange(sound.LongestDelay, 0.05, 0.135);
    }

    [Fact]
    public void ASlowStartLeavesNoDelayAndCountsNoUnderrun()
    {
        var sound = new Simulation(0, 481, 1);
        for (int k = 0; k < 3; k++)
        {
            sound.Interrupt(0.4, isPause: false);
            sound.Run(0.45);
            sound.ForgetExtremes();
            sound.Run(0.2);
            Assert.InRange(sound.LongestDelay, 0.05, 0.160);
        }
        Assert.Equal(0, sound.Keeper.Underruns);
    }

    /// <summary>At 2.4, 2.048, 1.4, 1.2 and 0.25 MS/s.</summary>
    [Theory]
    [InlineData(874, 3)]
    [InlineData(768, 4)]
    [InlineData(899, 5)]
    [InlineData(874, 6)]
    [InlineData(2097, 12)]
    public void RtlTcpsBurstsPlayWithoutABreak(int blockFrames, int blocksPerBurst)
    {
        for (int step = 0; step < 16; step++)
        {
            var sound = new Simulation(-200, blockFrames, blocksPerBurst, devicePhase: step / 16.0)
            {
                Keeper = new(expectsBursts: true),
                LateSeconds = 0.01,
            };
            sound.Run(600);
            Assert.Equal((0, 0), (sound.Keeper.Underruns, sound.SkippedFrames));
        }
    }

    /// <summary>At 1.024 MS/s a burst is three of the device's periods, so drift stays hidden until a whole one slips.</summary>
    [Fact]
    public void BurstsInStepWithTheDeviceCostAtMostOneUnderrun()
    {
        for (int step = 0; step < 16; step++)
        {
            var sound = new Simulation(-200, 768, 8, devicePhase: step / 16.0) { Keeper = new(true), LateSeconds = 0.01 };
            sound.Run(3600);
            Assert.InRange(sound.Keeper.Underruns, 0, 1);
        }
    }

    [Theory]
    [InlineData(768, 4, 0)]
    [InlineData(899, 5, 3)]
    [InlineData(878, 7, 3)]
    [InlineData(2097, 12, 3)]
    public void BurstsThatWereNotExpectedAreLearnt(int blockFrames, int blocksPerBurst, int mostUnderruns)
    {
        for (int step = 0; step < 16; step++)
        {
            var sound = new Simulation(-200, blockFrames, blocksPerBurst, devicePhase: step / 16.0) { LateSeconds = 0.01 };
            sound.Run(3600);
            Assert.InRange(sound.Keeper.Underruns, 0, mostUnderruns);
        }
    }

    /// <summary>A source whose clock is fast by <paramref name="ppm"/>, and a device that takes 2048 frames at a time.</summary>
    private sealed class Simulation(double ppm, int blockFrames, int blocksPerBurst, double devicePhase = 0.4)
    {
        private const int PeriodFrames = 2048;

        private readonly Random _random = new(1);
        private double _due;
        private double _now;
        private double _nextPull = devicePhase * PeriodFrames / RateHz;
        private double _queued;
        private double _lowestRatio = 1;
        private double _highestRatio = 1;

        public JitterBuffer Keeper { get; init; } = new();

        /// <summary>Each burst but the first comes up to this much late.</summary>
        public double LateSeconds { get; init; }

        public long SkippedFrames { get; private set; }

        /// <summary>From when a burst was due until the device takes its first frame.</summary>
        public double ShortestDelay { get; private set; } = double.MaxValue;

        public double LongestDelay { get; private set; }

        public double WanderCents => 1200 * Math.Log2(_highestRatio / _lowestRatio);

        public void ForgetExtremes() => (ShortestDelay, LongestDelay, SkippedFrames) = (double.MaxValue, 0, 0);

        /// <summary>After a stall the held-up sound comes all at once; after a pause there is none.</summary>
        public void Interrupt(double seconds, bool isPause) => (_now, _due) = (_now + seconds, isPause ? _due + seconds : _due);

        public void Run(double seconds)
        {
            for (double until = _due + seconds; _due < until; _due += blockFrames * blocksPerBurst / RateHz / (1 + ppm * 1e-6))
            {
                _now = Math.Max(_now, _due == 0 ? 0 : _due + LateSeconds * _random.NextDouble());
                for (; _nextPull < _now; _nextPull += PeriodFrames / RateHz)
                    _queued = Math.Max(0, _queued - PeriodFrames);
                for (int k = 0; k < blocksPerBurst; k++)
                    Deliver(isFirst: k == 0);
            }
        }

        private void Deliver(bool isFirst)
        {
            (int silenceFrames, int skipFrames) = Keeper.Admit((int)_queued, blockFrames);
            _queued += silenceFrames;
            if (isFirst)
            {
                double delay = _nextPull + _queued / RateHz - _due;
                (ShortestDelay, LongestDelay) = (Math.Min(ShortestDelay, delay), Math.Max(LongestDelay, delay));
                (_lowestRatio, _highestRatio) = (Math.Min(_lowestRatio, Keeper.Ratio), Math.Max(_highestRatio, Keeper.Ratio));
            }
            _queued += (blockFrames - skipFrames) * Keeper.Ratio;
            SkippedFrames += skipFrames;
        }
    }
}

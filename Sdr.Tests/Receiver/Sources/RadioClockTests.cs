using Sdr.Hardware;
using Sdr.Receiver.Sources;

namespace Sdr.Tests.Receiver.Sources;

public class RadioClockTests
{
    private const double RateHz = 1000;

    private readonly SettableClock _time = new();
    private readonly RadioClock _clock;
    private long _index;

    public RadioClockTests() => _clock = new(_time);

    [Theory]
    [InlineData(3600)]
    [InlineData(-86_400)]
    [InlineData(2)]
    public void AStepOfTheSystemsClockIsFollowedAtOnce(double stepSeconds)
    {
        Arrive(seconds: 1, samples: 1000);

        _time.StepSeconds = stepSeconds;

        Assert.Equal(_time.GetUtcNow().AddSeconds(1), Arrive(seconds: 1, samples: 1000).Time);
    }

    [Fact]
    public void ABacklogChangesNoDate()
    {
        Dating? first = Arrive(seconds: 1, samples: 1000).Dating;

        for (int round = 0; round < 20; round++)
        {
            Assert.Same(first, Arrive(seconds: 4, samples: 1000).Dating);
            Assert.Same(first, Arrive(seconds: 0, samples: 3000).Dating);
        }
    }

    [Theory]
    [InlineData(999)]
    [InlineData(1001)]
    public void ACrystalsDriftIsKeptToAboutASecondAndSeldomCorrected(int samplesPerSecond)
    {
        HashSet<Dating?> datings = [];
        for (int second = 0; second < 10_500; second++)
        {
            Stamp stamp = Arrive(seconds: 1, samplesPerSecond);
            datings.Add(stamp.Dating);
            Assert.InRange((stamp.Time!.Value - _time.GetUtcNow()).TotalSeconds, -1.05, 1.05);
        }
        Assert.InRange(datings.Count, 10, 11);
    }

    private Stamp Arrive(double seconds, int samples)
    {
        _time.Seconds += seconds;
        _index += samples;
        var end = new Stamp(1, _index, new(0, RateHz));
        return end with { Dating = _clock.Date(end) };
    }

    private sealed class SettableClock : TimeProvider
    {
        public double Seconds { get; set; }

        public double StepSeconds { get; set; }

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => (long)(1000 * Seconds);

        public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddYears(56).AddSeconds(Seconds + StepSeconds);
    }
}

using System.Numerics;
using Sdr.Dsp;
using Sdr.Dsp.Filters;

namespace Sdr.Tests.Dsp.Filters;

public class ChannelFilterTests
{
    private const double RateHz = 16_000;
    private const int FrameLength = 320;

    [Theory]
    [InlineData(300, 1)]
    [InlineData(2800, 1)]
    [InlineData(2900, 0.5)]
    [InlineData(3000, 0)]
    [InlineData(100, 0)]
    [InlineData(-400, 0)]
    public void EachFrequencyIsDelayedAndScaledAsTheMaskSays(double frequencyHz, double gain) =>
        Assert.InRange(WorstError(frequencyHz, gain, _ => new(200, 2900)), 0, 1e-5);

    [Fact]
    public void MovingEdgesLeaveWhatStaysInsideUntouched() =>
        Assert.InRange(WorstError(1000, 1, frame => new(-700 * (frame % 3), 1400 + 500 * (frame % 4))), 0, 1e-5);

    private static double WorstError(double frequencyHz, double gain, Func<int, Passband> passbandInFrame)
    {
        Complex[] carrier = Signals.Carrier(0.2, RateHz, frequencyHz);
        var (filter, samples) = (new ChannelFilter(FrameLength, RateHz, 200, looksAhead: true), new IqArray(carrier));
        for (int frame = 0; frame < samples.Length / FrameLength; frame++)
            filter.Process(samples.Span.Slice(frame * FrameLength, FrameLength), passbandInFrame(frame));
        return Enumerable.Range(1500, 1700).Max(n => (samples[n] - gain * carrier[n - filter.DelaySamples]).Magnitude);
    }
}

using Sdr.Dsp;
using Sdr.Hardware;
using Sdr.Hardware.Recordings;
using Sdr.Receiver.Sources;

namespace Sdr.Tests.Receiver.Sources;

public class InputStageTests
{
    [Theory]
    [InlineData(false, 0.5f, -0.25f)]
    [InlineData(true, -0.25f, 0.5f)]
    public void SamplesDecodedInAStoredBlockAreTheSameForItsReader(bool swapsIq, float i, float q)
    {
        byte[] bytes = [.. Enumerable.Range(0, 2000).Select(n => (byte)(n % 2 == 0 ? 64 : 256 - 32))];
        using Recording source = Recording.OpenStream(
            new MemoryStream(bytes), new(SampleFormat.Find("cs8"), 48_000, 0), TestContext.Current.CancellationToken);
        var (stored, band) = (new StoredIqBlock(), new Band(0, 48_000));

        IqSpan samples = new InputStage(source, new(swapsIq)).Process(bytes, band, stored.Buffer);
        stored.Set(new(samples, band, stamp: default, end: default));

        Assert.Equal(Enumerable.Repeat(i, 1000), stored.Block.Samples.I.ToArray());
        Assert.Equal(Enumerable.Repeat(q, 1000), stored.Block.Samples.Q.ToArray());
    }
}

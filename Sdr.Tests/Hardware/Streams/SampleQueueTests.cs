using CsCheck;
using Sdr.Hardware.Streams;

namespace Sdr.Tests.Hardware.Streams;

public class SampleQueueTests
{
    [Fact]
    public void EverySampleArrivesAtItsOwnIndexOrIsCountedLost() =>
        Gen.Select(Gen.Int[1, 90], Gen.Int[0, 1], Gen.Int[0, 2], Gen.Int[0, 3]).Array[1, 80].Sample(steps =>
        {
            var queue = new SampleQueue(bytesPerSample: 1, sampleRateHz: 1000, seconds: 0.05);
            List<double> centers = [];
            long next = 0, received = 0, written = 0;
            void Check(SampleBlock block)
            {
                next += block.LostSamples;
                foreach (byte sample in block.Bytes)
                    Assert.Equal(((byte)next, centers[(int)next++]), (sample, block.CenterHz));
                received += block.Length;
            }

            foreach ((int count, int center, int lost, int takes) in steps)
            {
                centers.AddRange(Enumerable.Repeat((double)center, lost + count));
                queue.Write([.. Enumerable.Range(centers.Count - count, count).Select(index => (byte)index)], center, lost);
                written += count;
                for (int k = 0; k < takes && queue.Take(0) is { } block; k++)
                    Check(block);
            }
            queue.Complete();
            while (queue.Take() is { } block)
                Check(block);
            Assert.Equal(written, received + queue.DroppedSamples);
        });

    [Theory]
    [InlineData(7)]
    [InlineData(501)]
    [InlineData(3000)]
    public void ItHoldsItsPromisedBacklogWhateverTheSizeOfAWrite(int samplesPerWrite)
    {
        var queue = new SampleQueue(bytesPerSample: 2, sampleRateHz: 50_000, seconds: 8);
        byte[] samples = new byte[2 * samplesPerWrite];
        for (int k = 0; k < 8 * 50_000 / samplesPerWrite; k++)
            queue.Write(samples);
        Assert.Equal(0, queue.DroppedSamples);
    }
}

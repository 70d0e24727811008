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
                Assert.InRange(block.Stamp.Index, next, long.MaxValue);
                next = block.Stamp.Index;
                foreach (byte sample in block.Bytes)
                    Assert.Equal(((byte)next, centers[(int)next++]), (sample, block.Stamp.CenterHz));
                received += block.Length;
            }

            foreach ((int count, int center, int lost, int takes) in steps)
            {
                centers.AddRange(Enumerable.Repeat((double)center, lost + count));
                int first = centers.Count - count;
                queue.Write([.. Enumerable.Range(first, count).Select(index => (byte)index)], new(1, first, new(center, 1000)));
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
            queue.Write(samples, new(1, (long)k * samplesPerWrite, new(0, 50_000)));
        Assert.Equal(0, queue.DroppedSamples);
    }
}

using Sdr.Hardware;
using Sdr.Receiver.Session;

namespace Sdr.Tests.Receiver.Session;

public class RewindBufferTests
{
    private const double RateHz = 10_000;

    [Theory]
    [InlineData(2, 1_000_000, 20_000)]
    [InlineData(60, 10_000, 4_500)]
    public void ItKeepsTheLatestSamplesUpToItsLengthOrItsMemory(double seconds, long mostBytes, long leastKept)
    {
        var rewind = new RewindBuffer(SampleFormat.Cu8, RateHz, seconds, mostBytes);
        Fill(rewind, 0, 50_000);

        (long start, long end) = rewind.Extent;
        Assert.Equal(50_000, end);
        Assert.InRange(end - start, leastKept, leastKept + 500);
        for (long position = start; position < end; position += 123)
            Assert.Equal(ValueAt(position), rewind.Read(position, 1).Samples[0]);
    }

    [Fact]
    public void MemoryIsTakenOnlyWhileItFills()
    {
        byte[] samples = new byte[2000];
        long before = GC.GetAllocatedBytesForCurrentThread();
        var rewind = new RewindBuffer(SampleFormat.Cu8, RateHz, 60, RewindBuffer.LargestBytes);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);

        for (int k = 0; k < 1400; k++)
        {
            if (k == 700)
                before = GC.GetAllocatedBytesForCurrentThread();
            rewind.Append(samples, new(1, 1000 * k, new(0, RateHz)), null);
        }
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void WhatIsBeingSavedIsNotOverwritten()
    {
        var rewind = new RewindBuffer(SampleFormat.Cu8, RateHz, 1, RewindBuffer.LargestBytes);
        Fill(rewind, 0, 5200);
        Queue<RewindBuffer.Chunk> lent = rewind.Lend();
        Fill(rewind, 5200, 50_000);

        Assert.Equal(Enumerable.Range(0, 2 * 5200).Select(index => ValueAt(index / 2)),
            lent.SelectMany(chunk => chunk.Block.Bytes.ToArray()));
    }

    private static byte ValueAt(long position) => (byte)(position % 251);

    private static void Fill(RewindBuffer rewind, int start, int end)
    {
        for (int first = start; first < end; first += 200)
        {
            byte[] samples = [.. Enumerable.Range(2 * first, 400).Select(index => ValueAt(index / 2))];
            rewind.Append(samples, new(1, first, new(0, RateHz)), null);
        }
    }
}

using System.Runtime.CompilerServices;
using Sdr.Hardware.Streams;

namespace Sdr.Tests.Hardware.Streams;

public class BlockQueueTests
{
    [Fact]
    public void EveryBlockArrivesInOrderThroughWaitsThatTimeOut()
    {
        const int Count = 20_000;
        var queue = new BlockQueue<StrongBox<int>>(mostBlocks: 4, () => new());
        List<int> received = [];
        Assert.Null(queue.Take(waitMilliseconds: 1));
        var reader = new Worker("reader", () =>
        {
            while (!queue.HasEnded)
            {
                if (queue.Take(waitMilliseconds: 1) is { } block)
                    received.Add(block.Value);
            }
        });

        for (int number = 0; number < Count;)
        {
            if (queue.Rent() is not { } block)
            {
                Thread.Yield();
                continue;
            }
            block.Value = number++;
            queue.Send(block);
        }
        queue.Complete();

        Assert.True(reader.Join(ChildProcess.Patience));
        Assert.Equal(Enumerable.Range(0, Count), received);
    }

    [Fact]
    public void WaitingSendingAndTakingAllocateNothing()
    {
        var queue = new BlockQueue<object>(mostBlocks: 2, () => new());
        long before = 0;
        for (int round = 0; round < 30; round++)
        {
            before = round == 10 ? GC.GetAllocatedBytesForCurrentThread() : before;
            queue.Take(waitMilliseconds: 1);
            queue.Send(queue.Rent()!);
            queue.Take();
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void AWorkersFailureIsKeptEvenIfItsLastStepFails()
    {
        var worker = new Worker("failing", () => throw new InvalidOperationException("first"), _ => throw new IOException());

        worker.Join();

        Assert.Equal("first", Assert.Throws<InvalidOperationException>(worker.ThrowIfFailed).Message);
    }
}

using Sdr.Dsp;
using Sdr.Receiver.Outputs;

namespace Sdr.Tests.Receiver.Outputs;

public class BackgroundSinkTests
{
    [Fact]
    public void WhatAStalledSinkMissesIsCountedAndACallsEndIsNeverMissed()
    {
        using var stalled = new StalledSink();
        var sink = new BackgroundSink(stalled, (_, _) => { }, mostBlocks: 4);
        var block = new AudioBlock { Length = 100, Call = new(1, 145e6, Mode.Nfm, null, 0, null) };
        block.RdsGroups.Add((new(0x6204, null, null, null), null));

        for (int k = 0; k < 10; k++)
            sink.Write(block);
        sink.Write(new() { Call = block.Call with { HasEnded = true } });
        stalled.IsFree.SetResult();
        sink.Dispose();
        sink.Worker.Join();

        Assert.Equal((600, 6), (sink.DroppedFrames, sink.DroppedRdsGroups));
        Assert.Equal([false, false, false, false, true], stalled.Ends);
    }

    private sealed class StalledSink : ISink
    {
        public TaskCompletionSource IsFree { get; } = new();

        public List<bool> Ends { get; } = [];

        public void Write(AudioBlock block)
        {
            IsFree.Task.Wait();
            Ends.Add(block.Call!.HasEnded);
        }

        public void Dispose()
        {
        }
    }
}

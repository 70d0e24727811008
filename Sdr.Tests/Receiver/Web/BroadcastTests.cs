using Sdr.Receiver.Web;

namespace Sdr.Tests.Receiver.Web;

public class BroadcastTests
{
    [Fact]
    public void AReaderThatFallsBehindSkipsToTheNewestAndTheOthersMissNothing()
    {
        using var broadcast = new Broadcast(depth: 4);
        broadcast.Publish([99]);
        using Broadcast.Reader prompt = broadcast.Join(), late = broadcast.Join(), stalled = broadcast.Join();
        List<byte> heard = [], heardLate = [];
        for (byte k = 1; k <= 12; k++)
        {
            broadcast.Publish([k]);
            heard.AddRange(Drain(prompt));
            heardLate.AddRange(k % 4 == 0 ? Drain(late) : []);
        }

        Assert.Equal(Enumerable.Range(1, 12).Select(k => (byte)k), heard);
        Assert.Equal(heard, heardLate);
        Assert.Equal([12], Drain(stalled));
    }

    [Fact]
    public async Task ReadersGetWhatIsLeftAndThenTheEnd()
    {
        var broadcast = new Broadcast(depth: 4);
        using (Broadcast.Reader reader = broadcast.Join())
        {
            Task waiting = reader.WaitAsync();
            Assert.False(waiting.IsCompleted);
            Assert.True(broadcast.WaitForReader());
            broadcast.Publish([1]);
            broadcast.Dispose();

            await waiting.WaitAsync(ChildProcess.Patience, TestContext.Current.CancellationToken);
            Assert.False(reader.HasEnded);
            Assert.Equal([1], Drain(reader));
            Assert.True(reader.HasEnded);
        }
        Assert.False(broadcast.HasReaders);
        Assert.False(broadcast.WaitForReader());
    }

    private static List<byte> Drain(Broadcast.Reader reader)
    {
        List<byte> bytes = [];
        while (reader.TryRead(message => bytes.AddRange(message)))
            continue;
        return bytes;
    }
}

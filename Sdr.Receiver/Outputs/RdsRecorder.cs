using System.Threading.Channels;
using Sdr.Dsp.Rds;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Outputs;

/// <summary>Writes an RDS log on a thread of its own, so that a slow disk cannot disturb the sound.</summary>
internal sealed class RdsRecorder : IDisposable
{
    /// <summary>A minute and a half of groups.</summary>
    private const int Depth = 1024;

    private readonly Channel<(RdsGroup Group, RdsStation? Station)> _groups =
        Channel.CreateBounded<(RdsGroup, RdsStation?)>(Depth);
    private readonly WakeSignal _wake = new();
    private readonly Worker _worker;
    private volatile bool _isDisposed;

    /// <summary>The log is disposed with this.</summary>
    public RdsRecorder(RdsLog log, Action<Notice> tell) => _worker = new Worker("rds log", () => Drain(log), failure =>
    {
        if (failure is not null)
            tell(new(failure.Message, IsProblem: true));
    });

    public void Write(RdsGroup group, RdsStation? station)
    {
        _groups.Writer.TryWrite((group, station));
        _wake.Set();
    }

    public void Dispose()
    {
        _isDisposed = true;
        _wake.Set();
        _worker.Join(milliseconds: 300);
    }

    private void Drain(RdsLog log)
    {
        using (log)
        {
            while (!_isDisposed || _groups.Reader.Count > 0)
            {
                if (_groups.Reader.TryRead(out (RdsGroup Group, RdsStation? Station) next))
                    log.Write(next.Group, next.Station);
                else
                    _wake.Wait(Timeout.Infinite);
            }
        }
    }
}

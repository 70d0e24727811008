namespace Sdr.Hardware.Streams;

/// <summary>An auto-reset event for one waiter, which neither spins, allocates nor needs disposing.</summary>
internal sealed class WakeSignal
{
    private readonly object _gate = new();
    private bool _isSet;

    public void Set()
    {
        lock (_gate)
        {
            _isSet = true;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>Whether it was set in time.</summary>
    public bool Wait(int milliseconds)
    {
        lock (_gate)
        {
            bool isSet = _isSet || Monitor.Wait(_gate, milliseconds);
            _isSet = false;
            return isSet;
        }
    }
}

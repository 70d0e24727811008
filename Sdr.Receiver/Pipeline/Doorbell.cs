namespace Sdr.Receiver.Pipeline;

/// <summary>Wakes one thread. A ring is remembered until it is heard, and waiting neither spins nor allocates.</summary>
internal sealed class Doorbell
{
    private readonly object _gate = new();
    private bool _hasRung;

    public void Ring()
    {
        lock (_gate)
        {
            _hasRung = true;
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>Whether it rang in time.</summary>
    public bool Wait(int milliseconds)
    {
        lock (_gate)
        {
            bool hasRung = _hasRung || Monitor.Wait(_gate, milliseconds);
            _hasRung = false;
            return hasRung;
        }
    }
}

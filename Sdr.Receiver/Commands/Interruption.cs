using System.Runtime.InteropServices;

namespace Sdr.Receiver.Commands;

/// <summary>Turns Ctrl+C, SIGTERM and SIGHUP into a cancellation, so that files are finished and the terminal restored.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>Shells and <c>timeout</c> repeat a signal at once; only a later one is a person who will not wait.</summary>
    private const int InsistenceMilliseconds = 1000;

    /// <summary>SIGXFSZ.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    /// <summary>
    /// A file that reaches its size limit must fail like a full disk, not kill the process. The signal may be handled
    /// after the command has ended, so this lasts as long as the process does.
    /// </summary>
    private static PosixSignalRegistration? _fileTooLarge;

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstMilliseconds;

    public Interruption()
    {
        if (!OperatingSystem.IsWindows())
            _fileTooLarge ??= PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Interrupt),
        ];
    }

    public CancellationToken Token => _source.Token;

    /// <summary>The source is left to the collector, because a signal may still be on its way to it.</summary>
    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in _registrations)
            registration.Dispose();
    }

    private void Interrupt(PosixSignalContext signal)
    {
        long now = Environment.TickCount64;
        Interlocked.CompareExchange(ref _firstMilliseconds, now, 0);
        signal.Cancel = signal.Signal == PosixSignal.SIGHUP || now - _firstMilliseconds < InsistenceMilliseconds;
        StandardError.IsInterrupted = true;
        _source.Cancel();
    }
}

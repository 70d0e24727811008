using System.Runtime.InteropServices;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Commands;

/// <summary>Turns Ctrl+C, SIGTERM and SIGHUP into a cancellation, so that files are finished and the terminal restored.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>Shells and <c>timeout</c> repeat a signal at once; only a later one is a person who will not wait.</summary>
    private const int InsistenceMilliseconds = 1000;

    /// <summary>Windows allows five seconds after its console is closed.</summary>
    private const int LongestCleanUpMilliseconds = 4000;

    /// <summary>SIGXFSZ.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    /// <summary>The signal may be handled after the command has ended, so this lasts as long as the process does.</summary>
    private static PosixSignalRegistration? _fileTooLarge;

    private readonly CancellationTokenSource _source = new();
    private readonly TaskCompletionSource _cleanedUp = new();
    private readonly PosixSignalRegistration[] _registrations;
    private long _firstMilliseconds;

    public Interruption()
    {
        StandardOutput.Stop = Token;
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Interrupt),
        ];
    }

    public CancellationToken Token => _source.Token;

    /// <summary>Makes a file that reaches its size limit fail like a full disk, rather than kill the process.</summary>
    public static void SurviveFileSizeLimit()
    {
        if (!OperatingSystem.IsWindows())
            _fileTooLarge ??= PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
    }

    /// <summary>The source is left to the collector, because a signal may still be on its way to it.</summary>
    public void Dispose()
    {
        _cleanedUp.TrySetResult();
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

        // Windows ends the process as soon as this returns, which would leave files unfinished and a bias tee on.
        if (OperatingSystem.IsWindows() && signal.Signal != PosixSignal.SIGINT)
            _cleanedUp.Task.Wait(LongestCleanUpMilliseconds);
    }
}

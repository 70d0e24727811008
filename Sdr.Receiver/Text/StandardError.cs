using System.Runtime.CompilerServices;
using Sdr.Hardware.Streams;

namespace Sdr.Receiver.Text;

/// <summary>
/// Writes on another thread, so that a terminal or pipe that has stopped reading holds up neither sound nor a recording,
/// nor quitting on a signal. One thread at a time may write.
/// </summary>
internal static class StandardError
{
    /// <summary>While this many are waiting, further messages are dropped.</summary>
    private const int MostWaiting = 10_000;

    private static readonly object Gate = new();
    private static readonly BlockQueue<StrongBox<string>> Texts = new(MostWaiting, () => new());
    private static Worker? _writer;
    private static volatile int _unwritten;

    /// <summary>Whether a signal has asked for the end, so that what has not been read must be given up.</summary>
    public static bool IsInterrupted { get; set; }

    public static bool IsStalled => _unwritten > 0;

    /// <summary>A stalled terminal has also held up the screen's last frame, so less time is left for it.</summary>
    private static int PatienceMilliseconds => Console.IsErrorRedirected ? 300 : 50;

    public static void Write(string text)
    {
        bool wasStalled = IsStalled;
        if (Texts.Rent() is not { } block)
            return;
        block.Value = text;
        lock (Gate)
            _unwritten++;
        Texts.Send(block);
        _writer ??= new("standard error", WriteAll);
        if (!wasStalled)
            WaitUntilWritten(PatienceMilliseconds);
    }

    /// <summary>Waits until everything has been written.</summary>
    public static void Finish() => WaitUntilWritten(IsInterrupted ? PatienceMilliseconds : Timeout.Infinite);

    private static void WaitUntilWritten(int milliseconds)
    {
        lock (Gate)
        {
            if (_unwritten > 0)
                Monitor.Wait(Gate, milliseconds);
        }
    }

    private static void WriteAll()
    {
        while (Texts.Take() is { Value: var text })
        {
            WriteHere(text!);
            lock (Gate)
            {
                _unwritten--;
                if (_unwritten == 0)
                    Monitor.PulseAll(Gate);
            }
        }
    }

    private static void WriteHere(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (Exception)
        {
            // The terminal has hung up, or the log's disk is full. Recordings must still be finished.
        }
    }
}

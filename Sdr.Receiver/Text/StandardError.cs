namespace Sdr.Receiver.Text;

/// <summary>
/// Writes on another thread, so that a terminal or pipe that has stopped reading holds up neither sound nor a recording,
/// nor quitting on a signal. One thread at a time may write.
/// </summary>
internal static class StandardError
{
    private static volatile Task _writing = Task.CompletedTask;

    /// <summary>Whether a signal has asked for the end, so that what has not been read must be given up.</summary>
    public static bool IsInterrupted { get; set; }

    public static bool IsStalled => !_writing.IsCompleted;

    /// <summary>A stalled terminal has also held up the screen's last frame, so less time is left for it.</summary>
    private static int PatienceMilliseconds => Console.IsErrorRedirected ? 300 : 50;

    public static void Write(string text)
    {
        bool wasStalled = IsStalled;
        _writing = _writing.ContinueWith(_ => WriteHere(text), TaskScheduler.Default);
        if (!wasStalled)
            _writing.Wait(PatienceMilliseconds);
    }

    /// <summary>Waits until everything has been written.</summary>
    public static void Finish() => _writing.Wait(IsInterrupted ? PatienceMilliseconds : Timeout.Infinite);

    private static void WriteHere(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The terminal has hung up, or the log's disk is full. Recordings must still be finished.
        }
    }
}

namespace Sdr.Receiver.Text;

/// <summary>Shows how far a long job has come, and the time left, on a terminal only. It is cheap to report often.</summary>
/// <param name="activity">What is being done, such as <c>Converting</c>.</param>
/// <param name="total">The whole job in any unit; null if its end is unknown.</param>
internal sealed class Progress(string activity, double? total) : IDisposable
{
    private const int RefreshMilliseconds = 250;

    private readonly long _startMilliseconds = Environment.TickCount64;
    private long _shownMilliseconds;

    /// <param name="done">In the unit of the total.</param>
    /// <param name="detail">Gives more to show; it is called only when the line is redrawn.</param>
    public void Report(double done, Func<string>? detail = null)
    {
        long elapsedMilliseconds = Environment.TickCount64 - _startMilliseconds;
        if (elapsedMilliseconds - _shownMilliseconds < RefreshMilliseconds || !Messages.HasTerminal)
            return;
        _shownMilliseconds = elapsedMilliseconds;
        Messages.Status($"{Describe(activity, done, total, elapsedMilliseconds / 1000.0)}  {detail?.Invoke()}");
    }

    public static string Describe(string activity, double done, double? total, double elapsedSeconds)
    {
        if (total is not > 0 || done <= 0)
            return activity;
        double fraction = Math.Min(1, done / total.Value);
        double leftSeconds = Math.Ceiling(elapsedSeconds * (1 - fraction) / fraction);
        return $"{activity}  {(int)(100 * fraction)} %, {Quantity.FormatTime(leftSeconds)} left";
    }

    public void Dispose()
    {
        if (_shownMilliseconds > 0)
            Messages.Status("");
    }
}

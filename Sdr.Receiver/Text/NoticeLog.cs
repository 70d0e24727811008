namespace Sdr.Receiver.Text;

/// <summary>The latest notices, so that none is lost between two looks. Every member is safe on any thread.</summary>
internal sealed class NoticeLog
{
    private const int MostKept = 32;

    private readonly Lock _gate = new();
    private volatile Notice[] _recent = [];

    /// <summary>Oldest first. Each is a new object, so a reader can tell by reference which it has seen.</summary>
    public IReadOnlyList<Notice> Recent => _recent;

    /// <summary>Hears each notice at once, on the thread that adds it.</summary>
    public Action<Notice>? Listener { get; set; }

    /// <param name="notice">What to tell.</param>
    /// <param name="isQuiet">Whether the listener is spared it, because it is printed elsewhere.</param>
    public void Add(Notice notice, bool isQuiet = false)
    {
        lock (_gate)
            _recent = [.. _recent.TakeLast(MostKept - 1), notice];
        if (!isQuiet)
            Listener?.Invoke(notice);
    }
}

namespace Sdr.Dsp.Filters;

/// <summary>Puts each frame behind the last samples of the one before, for a stage that looks to both sides.</summary>
internal sealed class SlidingWindow(int historyLength, int frameLength)
{
    private readonly IqBuffer _samples = new(historyLength + frameLength);

    /// <summary>
    /// The window is the caller's until the next call. What it changes near the end, the next window starts with.
    /// </summary>
    public IqSpan Push(IqSpan frame)
    {
        IqSpan window = _samples.First(historyLength + frameLength);
        window[frameLength..].CopyTo(window);
        frame.CopyTo(window[historyLength..]);
        return window;
    }
}

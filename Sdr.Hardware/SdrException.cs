namespace Sdr.Hardware;

/// <summary>A recording, radio or sound device failed. The message names the cause and the cure, in a line or two.</summary>
public class SdrException : IOException
{
    internal SdrException(string message, Exception? innerException = null) : base(message, innerException)
    {
    }
}

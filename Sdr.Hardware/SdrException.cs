namespace Sdr.Hardware;

/// <summary>A recording, radio or sound device failed. The message names the cause and the cure, in a line or two.</summary>
/// <param name="message">What to tell the user.</param>
/// <param name="innerException">The failure behind it.</param>
public class SdrException(string message, Exception? innerException = null) : IOException(message, innerException);

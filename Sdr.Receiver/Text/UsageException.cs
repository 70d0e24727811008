namespace Sdr.Receiver.Text;

/// <summary>The command line is wrong: exit code 2. The message names the cause and the cure.</summary>
internal sealed class UsageException(string message) : Exception(message);

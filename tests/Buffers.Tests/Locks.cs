namespace GfpScopes.Buffers.Tests;

internal static class Locks
{
    /// <summary>Makes a lock of that kind, and returns a function that runs work under it.</summary>
    public static Action<Action> Create(string kind)
    {
        object monitor = new();
        var modern = new Lock();
        var semaphore = new SemaphoreSlim(1, 1);
        var readerWriter = new ReaderWriterLockSlim();
        return kind switch
        {
            "lock" => Between(() => Monitor.Enter(monitor), () => Monitor.Exit(monitor)),
            "Lock" => Between(modern.Enter, modern.Exit),
            "SemaphoreSlim" => Between(semaphore.Wait, () => semaphore.Release()),
            "ReaderWriterLockSlim" => Between(readerWriter.EnterWriteLock, readerWriter.ExitWriteLock),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
    }

    private static Action<Action> Between(Action enter, Action exit) => work =>
    {
        enter();
        try
        {
            work();
        }
        finally
        {
            exit();
        }
    };
}

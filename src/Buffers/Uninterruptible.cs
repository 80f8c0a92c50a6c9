namespace GfpScopes.Buffers;

/// <summary>Bookkeeping that <see cref="Thread.Interrupt"/> must not cut short. An interrupt is put off, not lost.</summary>
internal static class Uninterruptible
{
    /// <summary>A <see langword="lock"/> statement would throw if it had to wait on an interrupted thread.</summary>
    public static HeldLock Lock(object gate)
    {
        bool taken = false;
        bool interrupted = false;
        while (!taken)
        {
            try
            {
                Monitor.Enter(gate, ref taken);
            }
            catch (ThreadInterruptedException)
            {
                interrupted = true;
            }
        }

        return new HeldLock(gate, interrupted);
    }

    /// <summary>Runs work on the thread pool, outside the caller's async flow. After an interrupt it may run twice.</summary>
    public static void Queue(WaitCallback work, object state)
    {
        bool queued = false;
        bool interrupted = false;
        while (!queued)
        {
            try
            {
                queued = ThreadPool.UnsafeQueueUserWorkItem(work, state);
            }
            catch (ThreadInterruptedException)
            {
                interrupted = true;
            }
        }

        if (interrupted)
            Thread.CurrentThread.Interrupt();
    }

    public readonly ref struct HeldLock(object gate, bool interrupted)
    {
        public void Dispose()
        {
            Monitor.Exit(gate);
            if (interrupted)
                Thread.CurrentThread.Interrupt();
        }
    }
}

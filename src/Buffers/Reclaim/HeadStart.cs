namespace GfpScopes.Buffers.Reclaim;

/// <summary>A pause that a rent makes for background reclaim, after it has got its bytes. It never fails the rent.</summary>
internal sealed class HeadStart(Task until, TimeSpan limit)
{
    public void Wait()
    {
        try
        {
            until.Wait(limit);
        }
        catch (ThreadInterruptedException)
        {
            Thread.CurrentThread.Interrupt();
        }
    }

    public async ValueTask<T> WaitAndReturnAsync<T>(T result)
    {
        await Task.WhenAny(until, Task.Delay(limit)).ConfigureAwait(false);
        return result;
    }
}

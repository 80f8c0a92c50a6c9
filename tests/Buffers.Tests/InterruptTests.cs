namespace GfpScopes.Buffers.Tests;

public sealed class InterruptTests
{
    [Fact]
    public async Task An_interrupt_during_a_return_loses_no_bytes_and_is_itself_kept()
    {
        const int Returners = 4;
        const int Rounds = 5000;
        using var pool = new ReclaimingPool(1 << 20);
        int ReturnWhileInterrupted()
        {
            int interruptsKept = 0;
            for (int round = 0; round < Rounds; round++)
            {
                IDisposable buffer = round % 2 == 0 ? pool.Rent(100) : pool.RentSegments(5000, Gfp.Kernel);

                // This sends the returns of all threads to the pool's lock, where they meet.
                Assert.NotEqual(0, pool.BytesInUse);
                Thread.CurrentThread.Interrupt();
                buffer.Dispose();
                interruptsKept += Record.Exception(() => Thread.Sleep(0)) is ThreadInterruptedException ? 1 : 0;
            }

            return interruptsKept;
        }

        int[] kept = await Task.WhenAll(Enumerable.Range(0, Returners).Select(_ => Threads.Start(ReturnWhileInterrupted)));

        Assert.Equal(Returners * Rounds, kept.Sum());
        Assert.Equal(0, pool.BytesInUse);
    }

    [Fact]
    public async Task The_pools_lock_outwaits_an_interrupt_and_then_passes_it_on()
    {
        object gate = new();
        Thread? waiter = null;
        Task<Exception?> afterwards;
        lock (gate)
        {
            afterwards = Threads.Start<Exception?>(() =>
            {
                Thread.CurrentThread.Interrupt();
                Volatile.Write(ref waiter, Thread.CurrentThread);
                using (Uninterruptible.Lock(gate))
                    Assert.True(Monitor.IsEntered(gate));
                return Record.Exception(() => Thread.Sleep(0));
            });
            while (!afterwards.IsCompleted && Volatile.Read(ref waiter)?.ThreadState.HasFlag(ThreadState.WaitSleepJoin) != true)
                Thread.Yield();
        }

        Assert.IsType<ThreadInterruptedException>(await afterwards);
    }
}

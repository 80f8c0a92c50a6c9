namespace GfpScopes.Runtime.Tests;

public class ThreadScopeTests
{
    [Fact]
    public void Scopes_nest()
    {
        using (Memalloc.NoFs())
        {
            using (Memalloc.NoIo())
            {
                using (Memalloc.NoFs())
                    Assert.Equal(Gfp.NoIo, Allowed);
                Assert.Equal(Gfp.NoIo, Allowed);
            }

            Assert.Equal(Gfp.NoFs, Allowed);
        }

        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public void An_exception_ends_the_scope()
    {
        static void Fail()
        {
            using MemallocScope scope = Memalloc.NoIo();
            throw new IOException();
        }

        Assert.Throws<IOException>(Fail);
        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public void A_scope_never_reaches_another_thread()
    {
        using (Memalloc.NoIo())
            Assert.Equal(Gfp.Kernel, OnNewThread(() => Allowed));
    }

    [Fact]
    public void A_second_dispose_does_not_end_a_later_scope()
    {
        MemallocScope first = Memalloc.NoFs();
        first.Dispose();
        using (Memalloc.NoFs())
        {
            first.Dispose();
            Assert.Equal(Gfp.NoFs, Allowed);
        }
    }

    [Fact]
    public void A_using_variable_may_be_disposed_early()
    {
        MemallocScope later;
        using (MemallocScope early = Memalloc.NoFs())
        {
            early.Dispose();
            Assert.Equal(Gfp.Kernel, Allowed);
            later = Memalloc.NoFs();
        }

        Assert.Equal(Gfp.NoFs, Allowed);
        later.Dispose();
    }

    [Fact]
    public void Disposing_a_default_scope_does_nothing()
    {
        using (Memalloc.NoIo())
        {
            default(MemallocScope).Dispose();
            Assert.Equal(Gfp.NoIo, Allowed);
        }
    }

    [Fact]
    public void Scopes_saves_and_Apply_allocate_nothing()
    {
        static long MeasureAllocation()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < 100; i++)
            {
                using MemallocScope noFs = Memalloc.NoFs();
                using MemallocScope noIo = Memalloc.NoIo();
                Memalloc.NoFsRestore(Memalloc.NoFsSave());
                Memalloc.NoIoRestore(Memalloc.NoIoSave());
                _ = Allowed;
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The runtime allocates each thread's storage for statics on first use, so each thread has one run to warm up.
        Assert.Equal(0, OnNewThread(() =>
        {
            MeasureAllocation();
            return MeasureAllocation();
        }));
    }
}

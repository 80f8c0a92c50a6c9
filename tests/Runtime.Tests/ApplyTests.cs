namespace GfpScopes.Runtime.Tests;

public class ApplyTests
{
    [Theory]
    [InlineData(Gfp.Kernel, Gfp.Kernel, Gfp.NoFs, Gfp.NoIo)]
    [InlineData(Gfp.NoFs, Gfp.NoFs, Gfp.NoFs, Gfp.NoIo)]
    [InlineData(Gfp.NoIo, Gfp.NoIo, Gfp.NoIo, Gfp.NoIo)]
    [InlineData(Gfp.NoWait, Gfp.NoWait, Gfp.NoWait, Gfp.NoWait)]
    [InlineData(Gfp.Reclaim | Gfp.Fs, Gfp.NoIo, Gfp.NoIo, Gfp.NoIo)]
    [InlineData(Gfp.Io | Gfp.Fs, Gfp.Io | Gfp.Fs, Gfp.Io, Gfp.NoWait)]
    [InlineData(Gfp.Io, Gfp.Io, Gfp.Io, Gfp.NoWait)]
    [InlineData(Gfp.Fs, Gfp.NoWait, Gfp.NoWait, Gfp.NoWait)]
    public void Every_mask_in_every_scope(Gfp mask, Gfp unscoped, Gfp inNoFs, Gfp inNoIo)
    {
        Assert.Equal(unscoped, Memalloc.Apply(mask));
        using (Memalloc.NoFs())
            Assert.Equal(inNoFs, Memalloc.Apply(mask));
        using (Memalloc.FlowNoFs())
            Assert.Equal(inNoFs, Memalloc.Apply(mask));
        using (Memalloc.NoIo())
            Assert.Equal(inNoIo, Memalloc.Apply(mask));
        using (Memalloc.FlowNoIo())
            Assert.Equal(inNoIo, Memalloc.Apply(mask));
    }

    [Fact]
    public void An_allocators_own_bits_pass_through()
    {
        const Gfp Zeroed = (Gfp)0x100;
        using (Memalloc.NoIo())
            Assert.Equal(Gfp.NoIo | Zeroed, Memalloc.Apply(Gfp.Kernel | Zeroed));
    }

    [Fact]
    public void A_thread_scope_outlives_the_flow_scope_that_it_began_in()
    {
        MemallocFlowScope flow = Memalloc.FlowNoFs();
        using (Memalloc.NoFs())
        {
            flow.Dispose();
            Assert.Equal(Gfp.NoFs, Allowed);
        }

        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public void A_flow_scope_outlives_the_thread_scope_that_it_began_in()
    {
        MemallocScope thread = Memalloc.NoIo();
        using (Memalloc.FlowNoIo())
        {
            thread.Dispose();
            Assert.Equal(Gfp.NoIo, Allowed);
        }

        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public void A_flow_scope_does_not_carry_the_threads_scopes_along()
    {
        using (Memalloc.NoIo())
        using (Memalloc.FlowNoFs())
        {
            Assert.Equal(Gfp.NoIo, Allowed);
            Assert.Equal(Gfp.NoFs, OnNewThread(() => Allowed));
        }
    }
}

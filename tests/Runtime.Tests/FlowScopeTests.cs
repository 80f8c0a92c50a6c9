namespace GfpScopes.Runtime.Tests;

public class FlowScopeTests
{
    [Fact]
    public async Task Scopes_nest_and_follow_await()
    {
        using (Memalloc.FlowNoFs())
        {
            using (Memalloc.FlowNoIo())
            {
                await Task.Yield();
                Assert.Equal(Gfp.NoIo, Allowed);
            }

            await Task.Yield();
            Assert.Equal(Gfp.NoFs, Allowed);
        }

        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public async Task Work_started_from_a_scope_is_covered()
    {
        using (Memalloc.FlowNoFs())
        {
            Assert.Equal(Gfp.NoFs, await Task.Run(() => Allowed));
            Assert.Equal(Gfp.NoFs, OnNewThread(() => Allowed));
        }
    }

    [Fact]
    public async Task Work_started_before_a_scope_is_not_covered()
    {
        Func<Task<Gfp>> child = StartChild();
        using (Memalloc.FlowNoIo())
            Assert.Equal(Gfp.Kernel, await child());
    }

    [Fact]
    public async Task Work_that_outlives_a_scope_is_covered_neither_by_it_nor_by_a_later_one()
    {
        Func<Task<Gfp>> child;
        using (Memalloc.FlowNoFs())
            child = StartChild();

        using (Memalloc.FlowNoIo())
            Assert.Equal(Gfp.Kernel, await child());
    }

    [Fact]
    public async Task Work_that_outlives_an_inner_scope_stays_in_the_outer_one()
    {
        using (Memalloc.FlowNoFs())
        {
            Func<Task<Gfp>> child;
            using (Memalloc.FlowNoIo())
                child = StartChild();
            Assert.Equal(Gfp.NoFs, await child());
        }
    }

    [Theory]
    [InlineData(Gfp.NoFs)]
    [InlineData(Gfp.NoIo)]
    public async Task An_inner_scope_keeps_only_its_own_restriction_when_the_outer_ends_first(Gfp outerKind)
    {
        MemallocFlowScope outer = outerKind == Gfp.NoFs ? Memalloc.FlowNoFs() : Memalloc.FlowNoIo();
        using (Memalloc.FlowNoFs())
        {
            Func<Task<Gfp>> child = StartChild();
            outer.Dispose();
            Assert.Equal(Gfp.NoFs, Allowed);
            Assert.Equal(Gfp.NoFs, await child());
        }

        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public async Task A_suspended_callees_scope_does_not_cover_its_caller()
    {
        static async Task<Gfp> Callee(Task resume)
        {
            using MemallocFlowScope scope = Memalloc.FlowNoIo();
            await resume;
            return Allowed;
        }

        var resume = new TaskCompletionSource();
        Task<Gfp> callee = Callee(resume.Task);
        Assert.Equal(Gfp.Kernel, Allowed);
        resume.SetResult();
        Assert.Equal(Gfp.NoIo, await callee);
    }

    [Fact]
    public async Task A_scope_in_an_async_iterator_does_not_cover_the_code_after_a_yield()
    {
        static async IAsyncEnumerable<Gfp> Masks()
        {
            using MemallocFlowScope scope = Memalloc.FlowNoFs();
            await Task.Yield();
            yield return Allowed;
            yield return Allowed;
        }

        Assert.Equal(new[] { Gfp.NoFs, Gfp.Kernel }, await Masks().ToArrayAsync());
    }

    [Fact]
    public async Task Another_flow_may_dispose_the_scope()
    {
        MemallocFlowScope scope = Memalloc.FlowNoIo();
        await Task.Run(scope.Dispose);
        Assert.Equal(Gfp.Kernel, Allowed);
    }

    [Fact]
    public void Disposing_again_or_a_copy_or_a_default_scope_does_nothing()
    {
        using (Memalloc.FlowNoFs())
        {
            MemallocFlowScope inner = Memalloc.FlowNoFs();
            MemallocFlowScope copy = inner;
            for (int i = 0; i < 100; i++)
            {
                inner.Dispose();
                copy.Dispose();
                default(MemallocFlowScope).Dispose();
                Assert.Equal(Gfp.NoFs, Allowed);
            }
        }
    }

    [Fact]
    public void Suppressing_the_flow_keeps_new_work_out_of_the_scope()
    {
        using (Memalloc.FlowNoFs())
        using (ExecutionContext.SuppressFlow())
            Assert.Equal(Gfp.Kernel, OnNewThread(() => Allowed));
    }

    [Fact]
    public async Task Concurrent_flows_that_dispose_in_any_order_each_see_exactly_their_own_open_scopes()
    {
        static async Task OpenAndDisposeAtRandom(int seed)
        {
            var random = new Random(seed);
            List<(MemallocFlowScope Scope, Gfp Kind)> open = [];
            for (int step = 0; step < 500 || open.Count > 0; step++)
            {
                if (open.Count == 0 || (step < 500 && random.Next(5) >= open.Count))
                {
                    open.Add(random.Next(3) == 0 ? (Memalloc.FlowNoIo(), Gfp.NoIo) : (Memalloc.FlowNoFs(), Gfp.NoFs));
                }
                else
                {
                    int index = random.Next(open.Count);
                    open[index].Scope.Dispose();
                    open.RemoveAt(index);
                }

                await Task.Yield();
                Assert.Equal(open.Aggregate(Gfp.Kernel, (mask, entry) => mask & entry.Kind), Allowed);
            }
        }

        await Task.WhenAll(Enumerable.Range(0, 8).Select(seed => Task.Run(() => OpenAndDisposeAtRandom(seed))));
    }
}

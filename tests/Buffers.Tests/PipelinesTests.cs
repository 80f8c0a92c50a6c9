using System.IO.Pipelines;

namespace GfpScopes.Buffers.Tests;

/// <summary>Pipelines knows no masks: it calls the plain <c>Rent</c>, so only a scope can restrict it.</summary>
public sealed class PipelinesTests : IDisposable
{
    private const int Page = 4096;

    private readonly ReclaimingPool _pool = new(4 * Page);

    public void Dispose() => _pool.Dispose();

    [Fact]
    public void A_thread_scope_reaches_a_pipes_allocations()
    {
        FakeCache dirty = FakeCache.In(_pool, Gfp.Fs, pages: 4, Page, "dirty");
        var pipe = new Pipe(new PipeOptions(_pool));

        using (Memalloc.NoFs())
            Assert.Contains("kept out dirty", Assert.Throws<InsufficientMemoryException>(() => pipe.Writer.GetMemory(Page)).Message);
        Assert.Empty(dirty.Calls);

        Assert.Equal(Page, pipe.Writer.GetMemory(Page).Length);
        Assert.Equal(Gfp.Kernel, Assert.Single(dirty.Calls).Mask);
    }

    [Fact]
    public async Task A_flow_scope_reaches_a_pipes_allocations_across_awaits()
    {
        FakeCache clean = FakeCache.In(_pool, Gfp.Reclaim, pages: 4, Page);
        var pipe = new Pipe(new PipeOptions(_pool));
        byte[] data = new byte[3 * Page];
        new Random(1).NextBytes(data);

        using (Memalloc.FlowNoIo())
        {
            foreach (byte[] chunk in data.Chunk(Page))
            {
                await Task.Yield();
                await pipe.Writer.WriteAsync(chunk);
            }
        }

        await pipe.Writer.CompleteAsync();
        Assert.Equal(data, (await pipe.Reader.ReadAsync()).Buffer.ToArray());
        await pipe.Reader.CompleteAsync();
        Assert.Equal(new[] { Gfp.NoIo, Gfp.NoIo, Gfp.NoIo }, clean.Calls.Select(call => call.Mask));
        Assert.Equal(Page, _pool.BytesInUse);
    }

    [Fact]
    public void A_pipe_cannot_escape_the_budget_with_a_large_request() =>
        Assert.Throws<InsufficientMemoryException>(() => new Pipe(new PipeOptions(_pool)).Writer.GetMemory(5 * Page));
}

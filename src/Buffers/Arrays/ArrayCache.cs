using System.Runtime.CompilerServices;

namespace GfpScopes.Buffers.Arrays;

/// <summary>One pool's arrays. It keeps returned ones while they and the rented ones together stay near the budget.</summary>
/// <remarks>The total changes only when an array is made or dropped, so reusing one counts nothing.</remarks>
internal sealed class ArrayCache
{
    // An array's header, and its slots in a pile.
    private const int OverheadBytes = 40;

    private readonly Shelf?[] _shelves = new Shelf?[Stripes.Count];
    private readonly int _classCount;
    private long _limit;
    private long _held;

    public ArrayCache(long budget)
    {
        // Rounding up takes an eighth. The rest is room for spare arrays of other lengths in a full pool.
        _limit = budget + Math.Min(budget / 4, long.MaxValue - budget);
        _classCount = SizeClasses.Of((int)Math.Min(budget, SizeClasses.MaxArrayLength)) + 1;
    }

    /// <summary>Raised on the renting thread, before an array is made.</summary>
    public event Action? Growing;

    /// <summary>What the rented and the spare arrays cost together.</summary>
    public long Held => Volatile.Read(ref _held);

    private long Excess => Held - Volatile.Read(ref _limit);

    public static long CostOf(int length) => (long)length + OverheadBytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public byte[] Rent(int size, int stripe)
    {
        int sizeClass = SizeClasses.Of(size);
        return _shelves[stripe]?.TryTake(sizeClass) ?? FindOrCreate(sizeClass, stripe);
    }

    /// <summary>Takes back an array that was rented on that stripe. Never throws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Return(byte[] array, int stripe)
    {
        Shelf shelf = _shelves[stripe]!;
        if (!shelf.TryPut(array))
            Interlocked.Add(ref _held, -CostOf(array.Length));

        // After the put, so that a Close on another thread finds the array or is seen here.
        if (Excess is > 0 and long excess)
            Interlocked.Add(ref _held, -shelf.Drop(excess));
    }

    public void DropIdle()
    {
        foreach (Shelf? shelf in _shelves)
            Interlocked.Add(ref _held, -(shelf?.DropIdle() ?? 0));
    }

    public void DropAll() => Drop(long.MaxValue);

    /// <summary>Drops every spare array, and from now on each one that is returned.</summary>
    public void Close()
    {
        Interlocked.Exchange(ref _limit, 0);
        DropAll();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private byte[] FindOrCreate(int sizeClass, int stripe)
    {
        if (_shelves[stripe] is null)
            Interlocked.CompareExchange(ref _shelves[stripe], new Shelf(_classCount), null);

        foreach (Shelf? shelf in _shelves)
        {
            if (shelf?.TryTake(sizeClass) is { } spare)
                return spare;
        }

        int length = SizeClasses.LengthOf(sizeClass);
        Interlocked.Add(ref _held, CostOf(length));
        Drop(Excess);
        try
        {
            Growing?.Invoke();

            // Zeroed: an uninitialized array could hold what another pool left on the heap.
            return new byte[length];
        }
        catch (OutOfMemoryException)
        {
            Interlocked.Add(ref _held, -CostOf(length));
            DropAll();
            throw;
        }
    }

    private void Drop(long bytes)
    {
        for (int i = 0; i < _shelves.Length && bytes > 0; i++)
        {
            long dropped = _shelves[i]?.Drop(bytes) ?? 0;
            Interlocked.Add(ref _held, -dropped);
            bytes -= dropped;
        }
    }
}

// Pooled arrays, handles and native memory are followed while they stay in locals.
using System;
using System.Buffers;
using System.Collections.Generic;
using System.IO;
using System.Runtime.InteropServices;
using System.Text;

namespace OwnedValues;

[AttributeUsage(AttributeTargets.Method)]
public sealed class FactAttribute : Attribute;

public static class Builders
{
    private static StringBuilder _spare = new();

    public static StringBuilder Acquire() => _spare.Clear();

    public static void Release(StringBuilder builder) => _spare = builder;

    public static string Finish(StringBuilder builder)
    {
        Release(builder);
        return builder.ToString();
    }
}

public sealed class Codec(Stream stream, Action<byte[]> send)
{
    private readonly List<byte[]> _kept = [];
    private IntPtr _address;

    public int NeverReturned()
    {
        byte[] data = ArrayPool<byte>.Shared.Rent(16); // expect: GFP101
        return stream.Read(data.AsSpan(0, 16)) + Sum(data);
    }

    public int ReturnedOnSomePaths()
    {
        byte[] data = ArrayPool<byte>.Shared.Rent(16);
        if (stream.Read(data, 0, 16) == 0)
            return 0;
        int sum = Sum(data);
        ArrayPool<byte>.Shared.Return(data);
        return sum;
    }

    public int RentedOnlyIfLarge(int size)
    {
        byte[] rented = null;
        Span<byte> data = size < 64 ? stackalloc byte[64] : (rented = ArrayPool<byte>.Shared.Rent(size));
        int count = stream.Read(data);
        if (rented != null)
            ArrayPool<byte>.Shared.Return(rented);
        return count;
    }

    public void SwappedOnce()
    {
        byte[] data = ArrayPool<byte>.Shared.Rent(16);
        try
        {
            if (stream.Read(data, 0, 16) == 16)
            {
                ArrayPool<byte>.Shared.Return(data);
                data = ArrayPool<byte>.Shared.Rent(32);
            }

            stream.Write(data, 0, 16);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(data);
        }
    }

    public Memory<byte> LeavesTheMethod()
    {
        byte[] stored = ArrayPool<byte>.Shared.Rent(16);
        _kept.Add(stored);
        byte[] sent = ArrayPool<byte>.Shared.Rent(16);
        send(sent);
        byte[] finished = ArrayPool<byte>.Shared.Rent(16);
        Finish(finished);
        byte[] captured = ArrayPool<byte>.Shared.Rent(16);
        stream.FlushAsync().ContinueWith(_ => ArrayPool<byte>.Shared.Return(captured));
        byte[] wrapped = ArrayPool<byte>.Shared.Rent(16);
        return wrapped.AsMemory(0, 16);
    }

    public int FreedOnlyOnSuccess()
    {
        IntPtr block = Marshal.AllocHGlobal(4); // expect: GFP101
        if (Query(block) != 0)
            return -1;
        int value = Marshal.ReadInt32(block);
        Marshal.FreeHGlobal(block);
        return value;
    }

    public int ReadAndNeverFreed()
    {
        IntPtr block = Marshal.AllocHGlobal(4); // expect: GFP101
        Query(block);
        return Marshal.ReadInt32(block);
    }

    public void NativeCodeMayKeepIt()
    {
        IntPtr text = Marshal.StringToHGlobalAnsi("name");
        Query(text);
    }

    public int TestedForZero()
    {
        IntPtr block = Marshal.AllocHGlobal(4);
        if (block == IntPtr.Zero)
            return -1;
        int status = Query(block);
        Marshal.FreeHGlobal(block);
        return status;
    }

    public void FreedInFinallyIfAllocated()
    {
        IntPtr block = IntPtr.Zero;
        try
        {
            if (!stream.CanRead)
                return;
            block = Marshal.AllocHGlobal(4);
            Query(block);
        }
        finally
        {
            Marshal.FreeHGlobal(block);
        }
    }

    public void Swallowed(byte[] data)
    {
        try
        {
            GCHandle pin = GCHandle.Alloc(data, GCHandleType.Pinned); // expect: GFP102
            stream.Write(data, 0, Query(pin.AddrOfPinnedObject()));
            pin.Free();
        }
        catch (IOException)
        {
        }
    }

    public void FreedTwice(byte[] data)
    {
        GCHandle pin = GCHandle.Alloc(data, GCHandleType.Pinned);
        if (Query(pin.AddrOfPinnedObject()) != 0)
            pin.Free();
        pin.Free(); // expect: GFP104
    }

    public void FreedAgainOnlyIfAllocated(byte[] data)
    {
        GCHandle pin = GCHandle.Alloc(data, GCHandleType.Pinned);
        if (Query(pin.AddrOfPinnedObject()) != 0)
            pin.Free();
        if (pin.IsAllocated)
            pin.Free();
    }

    public void FreedThroughItsNumber(byte[] data)
    {
        GCHandle pin = GCHandle.Alloc(data, GCHandleType.Pinned);
        IntPtr number = GCHandle.ToIntPtr(pin);
        Query(pin.AddrOfPinnedObject());
        GCHandle.FromIntPtr(number).Free();
    }

    public void PinnedForGood(byte[] data)
    {
        GCHandle pin = GCHandle.Alloc(data, GCHandleType.Pinned);
        _address = pin.AddrOfPinnedObject();
        GCHandle state = GCHandle.Alloc(this);
        Query(GCHandle.ToIntPtr(state));
    }

    public string NeverBackInItsOwnPool()
    {
        StringBuilder text = Builders.Acquire(); // expect: GFP101
        text.Append(_address);
        return text.ToString();
    }

    public string BackThroughAnotherMethod()
    {
        StringBuilder text = Builders.Acquire();
        text.Append(_address);
        return Builders.Finish(text);
    }

    public void AddressThatTheFrameworkMayKeep(byte[] data)
    {
        IntPtr block = Marshal.AllocHGlobal(data.Length);
        Marshal.Copy(data, 0, block, data.Length);
        ComWrappers.TryGetObject(block, out _);
    }

    [DllImport("codec")]
    private static extern int Query(IntPtr block);

    private static int Sum(byte[] data) => data[0] + data[1];

    private static void Finish(byte[] data) => ArrayPool<byte>.Shared.Return(data);
}

public sealed class Tests
{
    [Fact]
    public int InATest()
    {
        byte[] data = ArrayPool<byte>.Shared.Rent(16);
        return data[0];
    }
}

using System.Buffers;
using System.Runtime.InteropServices;

namespace GfpScopes.Buffers;

/// <summary>For code that takes a <c>byte[]</c> and not a <see cref="Memory{T}"/>.</summary>
public static class BufferExtensions
{
    /// <summary>Gives the array behind a buffer, without copying. Stop using it when the buffer is disposed.</summary>
    /// <param name="buffer">A buffer from a <see cref="ReclaimingPool"/>, or any other that is backed by an array.</param>
    /// <returns>
    /// The buffer's part of the array. From a <see cref="ReclaimingPool"/> its offset is 0, and the array can be longer
    /// than the buffer unless the size is a power of two.
    /// </returns>
    /// <exception cref="ArgumentException">The buffer is not backed by an array.</exception>
    public static ArraySegment<byte> AsArraySegment(this IMemoryOwner<byte> buffer)
    {
        Memory<byte> memory = (buffer ?? throw new ArgumentNullException(nameof(buffer))).Memory;
        return MemoryMarshal.TryGetArray<byte>(memory, out ArraySegment<byte> segment)
            ? segment
            : throw new ArgumentException("This buffer is not backed by an array.", nameof(buffer));
    }
}

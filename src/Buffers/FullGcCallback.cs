using System.Runtime.InteropServices;

namespace GfpScopes.Buffers;

/// <summary>Calls back on the finalizer thread after each full collection, without keeping its target alive.</summary>
/// <remarks>
/// Nothing refers to an instance, so it is finalized whenever its generation is collected. It then asks to be finalized
/// again, and after two collections it is in the oldest generation.
/// </remarks>
internal sealed class FullGcCallback<T>
    where T : class
{
    private readonly Func<T, bool> _callback;

    // Not a WeakReference, which would be finalized along with this object.
    private GCHandle _target;

    /// <summary>Calls back until the callback returns false or the target is collected.</summary>
    public FullGcCallback(T target, Func<T, bool> callback)
    {
        _callback = callback;
        _target = GCHandle.Alloc(target, GCHandleType.Weak);
    }

    ~FullGcCallback()
    {
        if (!_target.IsAllocated)
            return;

        if (_target.Target is T target && !Environment.HasShutdownStarted && TryCall(target))
            GC.ReRegisterForFinalize(this);
        else
            _target.Free();
    }

    private bool TryCall(T target)
    {
        try
        {
            return _callback(target);
        }
        catch (OutOfMemoryException)
        {
            // An exception would end the process. The next collection is another chance.
            return true;
        }
    }
}

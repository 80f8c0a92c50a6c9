// Two threads can deadlock: the wallet owes its runner to a base class, and is known only by an interface.
using System;

namespace RunnerInheritedBehindInterface;

public interface IGuarded { void Guarded(Action work); }

public interface IWallet : IGuarded { }

public class Guard : IGuarded
{
    private readonly object _sync = new();

    public void Guarded(Action work) { lock (_sync) work(); }
}

public sealed class Wallet : Guard, IWallet { }

public sealed class Transfers(IWallet wallet)
{
    private readonly object _rows = new();

    public void Count() { lock (_rows) { } }

    public void Start() { lock (_rows) wallet.Guarded(() => { }); } // expect: GFP204

    public void Clean() => wallet.Guarded(Count); // expect: GFP204
}

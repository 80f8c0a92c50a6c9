// Correct: each class makes its own private Signal; nobody subscribes to the one that Model fires.
using System;

namespace EventOfAnotherPrivateInstance;

public class Signal { public event Action Fired; public void Fire() => Fired?.Invoke(); }
public class Model
{
    readonly object _gate = new();
    readonly Signal _signal = new();
    public void Poke() { lock (_gate) _signal.Fire(); }
    public int Get() { lock (_gate) return 1; }
}
public class View
{
    readonly object _gate = new();
    readonly Signal _signal = new();
    readonly Model _model;
    public View(Model model) { _model = model; _signal.Fired += Refresh; }
    void Refresh() { lock (_gate) _model.Get(); }
    public void Go() => _signal.Fire();
}

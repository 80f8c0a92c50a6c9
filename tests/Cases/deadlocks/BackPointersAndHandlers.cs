// A part leads back to its own owner, and a handler to the object that subscribed.
using System;
using System.Collections.Generic;
using System.Threading;

namespace BackPointersAndHandlers;

public sealed class Sensor
{
    public event Action Moved = delegate { };

    public void Move() => Moved();
}

public sealed class Wheel
{
    private readonly Cart _cart;

    internal Wheel(Cart cart) { _cart = cart ?? throw new ArgumentNullException(nameof(cart)); }

    public void Drop() => _cart.Touch();
}

public sealed class Trailer(Cart cart)
{
    public void Drop() => cart.Touch();
}

public sealed class Cart
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private readonly Dictionary<int, Wheel> _wheels = new();
    private readonly Sensor _front = new(), _rear = new();
    private readonly Wheel _spare;
    private Trailer _trailer;

    public Cart()
    {
        _spare = new Wheel(this);
        _trailer = new Trailer(this);
        _front.Moved += Touch;
    }

    public void Borrow(Cart other) => _trailer = new Trailer(other);

    public void Touch() { _gate.Wait(); _gate.Release(); }

    public void Wreck(Cart other, Wheel wheel)
    {
        _gate.Wait();
        try
        {
            _spare.Drop(); // expect: GFP203
            _wheels[0].Drop(); // expect: GFP203
            wheel.Drop(); // expect: GFP203
            if (_wheels.TryGetValue(1, out var found))
                found.Drop(); // expect: GFP203
            _front.Move(); // expect: GFP203

            _rear.Move();
            _trailer.Drop();
            other._spare.Drop();
            foreach (Wheel theirs in other._wheels.Values)
                theirs.Drop();
        }
        finally { _gate.Release(); }
    }
}

public sealed class Node
{
    private readonly SemaphoreSlim _gate = new(1, 1);
    private readonly Node _parent;
    private readonly List<Node> _children = new();

    private Node(Node parent) { _parent = parent; }

    public void Grow() => _children.Add(new Node(this));

    public void Prune()
    {
        _gate.Wait();
        try
        {
            _parent.Touch();
            foreach (Node child in _children)
            {
                child.Touch();
                child.Detach(); // expect: GFP203
            }
        }
        finally { _gate.Release(); }
    }

    private void Detach() => _parent.Touch();

    private void Touch() { _gate.Wait(); _gate.Release(); }
}

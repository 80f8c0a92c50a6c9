// Correct: each namespace has two lock fields in both orders, but not two objects.
using System;
using System.Collections.Generic;

namespace TwoFieldsShareOneObject
{
    public sealed class Machine
    {
        private readonly object _pausing = new();
        private readonly Pause _pause;

        public Machine() => _pause = new(this);

        public void Reset() { lock (_pausing) _pause.Enter(); }

        public void Stop() { lock (_pausing) Console.Beep(); }

        public sealed class Pause
        {
            private readonly Machine _machine;
            private readonly object _sync;

            public Pause(Machine machine)
            {
                _machine = machine;
                _sync = machine._pausing;
            }

            public void Enter() { lock (_sync) _machine.Stop(); }
        }
    }
}

namespace ParentCallsChildrenOfItsOwnType
{
    public sealed class Clock(List<Clock> children)
    {
        private readonly object _state = new(), _children = new();

        public void Pause() { lock (_state) lock (_children) Console.Beep(); }

        public void Wake() { lock (_state) Console.Beep(); }

        public void WakeChildren()
        {
            lock (_children)
            {
                foreach (Clock child in children)
                    child.Wake();
            }
        }
    }
}

namespace DecoratorsOfOneInterface
{
    public interface IMap
    {
        void Read();

        void Write();
    }

    public sealed class Transaction(IMap inner) : IMap
    {
        private readonly object _changes = new();

        public void Read() { lock (_changes) inner.Read(); }

        public void Write() { lock (_changes) Console.Beep(); }
    }

    public sealed class Cache(IMap inner) : IMap
    {
        private readonly object _values = new();

        public void Read() { lock (_values) Console.Beep(); }

        public void Write() { lock (_values) inner.Write(); }
    }
}

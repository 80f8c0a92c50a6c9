// Two objects cannot each be constructed with the other, so a multiplexer's lower channel is none of its own sessions.
using System;

namespace GivenOnlyToConstructors
{
    public abstract class Channel
    {
        public abstract void Send();
    }

    public sealed class Socket : Channel
    {
        public override void Send() => Console.Beep();
    }

    public sealed class Multiplexer
    {
        private readonly object _sync = new();
        private Channel _lower;

        public Multiplexer(Channel lower) => _lower = lower;

        public void Send() { lock (_sync) _lower.Send(); }

        public void Count() { lock (_sync) Console.Beep(); }
    }

    public sealed class Session : Channel
    {
        private readonly object _queue = new();
        private readonly Multiplexer _shared;

        public Session(Multiplexer shared) => _shared = shared;

        public override void Send() { lock (_queue) Console.Beep(); }

        public void Flush() { lock (_queue) _shared.Count(); }
    }
}

namespace GivenLaterToo
{
    public abstract class Channel
    {
        public abstract void Send();
    }

    public sealed class Socket : Channel
    {
        public override void Send() => Console.Beep();
    }

    public sealed class Multiplexer
    {
        private readonly object _sync = new();
        private Channel _lower;

        public Multiplexer(Channel lower) => _lower = lower;

        public void Use(Channel lower) => _lower = lower;

        public void Send() { lock (_sync) _lower.Send(); } // expect: GFP204

        public void Count() { lock (_sync) Console.Beep(); }
    }

    public sealed class Session : Channel
    {
        private readonly object _queue = new();
        private readonly Multiplexer _shared;

        public Session(Multiplexer shared) => _shared = shared;

        public override void Send() { lock (_queue) Console.Beep(); }

        public void Flush() { lock (_queue) _shared.Count(); } // expect: GFP204
    }
}

// Faulty: the chain is followed however the type of the receiver is written.
using System;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Threading;
using Alias = ReceiversOfEachWrittenType.Worker;

namespace ReceiversOfEachWrittenType
{
    public sealed class Box<T>(T item)
    {
        public T Item => item;
    }

    public sealed class Worker
    {
        internal static readonly SemaphoreSlim Gate = new(1, 1);

        public void Work()
        {
            Gate.Wait();
            Gate.Release();
        }
    }

    public sealed class Boss(Worker first)
    {
        private readonly List<Worker> _list = [first];
        private readonly ConcurrentDictionary<string, Worker[]> _teams = new();
        private readonly Lazy<Worker> _lazy = new(first);
        private readonly Box<Worker> _box = new(first);
        private readonly Alias _aliased = first;
        private readonly ReceiversOfEachWrittenType.Worker _qualified = first;

        public void Run(int kind)
        {
            Worker.Gate.Wait();
            try
            {
                if (kind == 0)
                    _list[0].Work(); // expect: GFP203
                else if (kind == 1 && _teams.TryGetValue("a", out var team))
                    team[0].Work(); // expect: GFP203
                else if (kind == 2)
                    _lazy.Value.Work(); // expect: GFP203
                else if (kind == 3)
                    _box.Item.Work(); // expect: GFP203
                else if (kind == 4)
                    _aliased.Work(); // expect: GFP203
                else
                    _qualified.Work(); // expect: GFP203
            }
            finally
            {
                Worker.Gate.Release();
            }
        }
    }

    // With this many methods of one name, the name alone leads nowhere.
    public sealed class A { public void Work() { } }

    public sealed class B { public void Work() { } }

    public sealed class C { public void Work() { } }

    public sealed class D { public void Work() { } }
}

// A file that imports a test framework serves tests, though it has none.
using System;
using System.Threading;
using NUnit.Framework;

namespace HelperOfTestsNeedsNoFinally
{
    public sealed class Runner
    {
        private readonly SemaphoreSlim _turn = new(1, 1);

        public void Run(Action<Outcome> check)
        {
            _turn.Wait();
            check(new());
            _turn.Release();
        }
    }
}

namespace NUnit.Framework
{
    public sealed class Outcome;
}

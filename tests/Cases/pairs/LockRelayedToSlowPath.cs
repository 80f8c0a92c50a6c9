using System;
using System.IO;
using System.Threading;
using System.Threading.Tasks;

class LockRelayedToSlowPath(Stream wire)
{
    private readonly SemaphoreSlim _turn = new(1, 1);
    private Task _draining = Task.CompletedTask;

    Task SendAsync(byte value)
    {
        if (!_turn.Wait(0))
            return SendSlowlyAsync(value, haveTurn: false);
        if (!_draining.IsCompleted)
            return SendSlowlyAsync(value, haveTurn: true);
        try { wire.WriteByte(value); }
        finally { _turn.Release(); }
        return Task.CompletedTask;
    }

    async Task SendSlowlyAsync(byte value, bool haveTurn)
    {
        if (!haveTurn && !await _turn.WaitAsync(500))
            throw new TimeoutException();
        try
        {
            await _draining;
            wire.WriteByte(value);
        }
        finally { _turn.Release(); }
    }
}

class CallerReleasesToo(Stream wire)
{
    private readonly SemaphoreSlim _turn = new(1, 1);

    void SendOne()
    {
        _turn.Wait();
        try { Send(1, haveTurn: true); }
        finally { _turn.Release(); } // expect: GFP104
    }

    void Send(byte value, bool haveTurn)
    {
        if (!haveTurn)
            _turn.Wait();
        try { wire.WriteByte(value); }
        finally { _turn.Release(); }
    }
}

class CalleeReleasesOnlyItsOwn(Stream wire)
{
    private readonly SemaphoreSlim _turn = new(1, 1);

    int SendIf(bool urgent)
    {
        _turn.Wait(); // expect: GFP101
        if (urgent)
            return Send(haveTurn: true);
        _turn.Release();
        return 0;
    }

    int Send(bool haveTurn)
    {
        if (!haveTurn)
            _turn.Wait();
        try { return wire.ReadByte(); }
        finally { if (!haveTurn) _turn.Release(); }
    }
}

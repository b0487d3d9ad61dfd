"""Who gets the next solve thread."""

import asyncio

from app.http.guards.turns import Turns


def granted(*turns):
    return [turn.granted.done() for turn in turns]


def test_one_key_alone_has_all_the_threads_in_order():
    async def run():
        turns = Turns(2, shared=False)
        line = [turns.join("", large=bool(number % 2)) for number in range(4)]
        assert granted(*line) == [True, True, False, False]
        turns.leave(line[2])
        turns.leave(line[0])
        assert granted(line[3]) == [True]

    asyncio.run(run())


def test_a_flood_of_large_requests_makes_room_for_another_key():
    async def run():
        turns = Turns(1, shared=True)
        first, second = (turns.join("north", large=True) for _ in range(2))
        other = turns.join("south", large=False)
        assert granted(first, second, other) == [True, False, True]
        turns.leave(other)
        turns.leave(first)
        assert granted(second) == [False]
        await asyncio.wait_for(second.granted, 30)

    asyncio.run(run())

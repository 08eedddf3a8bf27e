"""Calls the server at the URL given with unmodified spotipy, using the token given."""

import sys

import spotipy

client = spotipy.Spotify(auth=sys.argv[2], retries=0)
client.prefix = f"{sys.argv[1]}/v1/"

assert "hip-hop" in client.recommendation_genre_seeds()["genres"]

reply = client.recommendations(seed_tracks=["spotify:track:t24"], country="SE")
assert len(reply["tracks"]) == 20
assert [(seed["id"], seed["type"]) for seed in reply["seeds"]] == [("t24", "TRACK")]
track = reply["tracks"][0]
assert track["type"] == "track"
assert track["uri"] == f"spotify:track:{track['id']}"
assert track["album"]["release_date_precision"] == "day"

artist = track["artists"][0]
reply = client.recommendations(
    seed_artists=[artist["id"]],
    seed_genres=["hip-hop"],
    limit=100,
    max_duration_ms=250_000,
    target_duration_ms=210_000,
)
assert len(reply["tracks"]) == 100
assert "unknown_seed" not in reply["degraded"]
assert all(track["duration_ms"] <= 250_000 for track in reply["tracks"])
assert artist["name"] in {track["artists"][0]["name"] for track in reply["tracks"]}

for wrong in [{}, {"seed_genres": list("abcdef")}, {"seed_genres": ["jazz"], "limit": 101}]:
    try:
        client.recommendations(**wrong)
    except spotipy.SpotifyException as refusal:
        assert refusal.http_status == 400
    else:
        raise AssertionError(f"{wrong} was not refused")

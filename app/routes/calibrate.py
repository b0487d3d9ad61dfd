"""POST /calibrate."""

from fastapi import APIRouter

router = APIRouter(tags=["Files"])
